const COMMENTED = /^(\s*)<%# ?((?:(?!%>).)*?) ?%>\s*$/;
const TAG = /<%(?!%)[\s\S]*?(%>|$)/g;

const isBlank = (line: string): boolean => line.trim() === "";

/** A comment ends at the first `%>`, so those inside it gain a backslash. */
const commented = (line: string): string =>
  line.replace(/\S.*/, (text) => `<%# ${text.replace(/%(\\*)>/g, "%\\$1>")} %>`);

const uncommented = (line: string): string =>
  line.replace(COMMENTED, (_, indent: string, text: string) => indent + text.replace(/%\\(\\*)>/g, "%$1>"));

/** Makes a comment of each line, or if they all are comments, brings their text back. */
export function toggled(lines: readonly string[]): string[] {
  return lines.map(lines.every((line) => isBlank(line) || COMMENTED.test(line)) ? uncommented : commented);
}

/** Whether the text that follows this is code. */
export const endsInTag = (text: string): boolean => [...text.matchAll(TAG)].at(-1)?.[1] === "";
