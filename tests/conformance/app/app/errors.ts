export class Alpha extends Error {}
export class Beta extends Alpha {}
export class Gamma extends Alpha {}
export class Delta extends Error {}

const classes: Record<string, ErrorConstructor | typeof Alpha> = { Alpha, Beta, Gamma, Delta };

export function errorNamed(name: string, cause?: string): Error {
  return new classes[name]!(name, cause ? { cause: errorNamed(cause) } : {});
}
