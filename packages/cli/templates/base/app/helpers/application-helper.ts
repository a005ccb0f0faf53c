// Each export is a bare name in every template.

export function appName(): string {
  return "__TITLE__";
}
