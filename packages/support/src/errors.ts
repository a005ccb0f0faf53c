/** The base of every error that Millrace throws. */
export class MillraceError extends Error {
  /** The HTTP status of the error page that answers this error. */
  readonly status: number = 500;

  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    Object.defineProperty(this, "name", { value: new.target.name, configurable: true, writable: true });
  }
}

/** A call, a class macro or a setting was given something it cannot use. */
export class ArgumentError extends MillraceError {}

/** Anything can be thrown; logs and handlers want an `Error`. */
export function toError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  return new Error(`Something that is not an Error was thrown: ${describeValue(thrown)}`, { cause: thrown });
}

const LONGEST_QUOTE = 80;

/** Names a value for an error message, briefly and without running any of its code. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  if (typeof value !== "object" || value === null) return String(value);
  const className: unknown = Object.getPrototypeOf(value)?.constructor?.name;
  return className && className !== "Object" ? `an instance of ${className}` : "a plain object";
}
