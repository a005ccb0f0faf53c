import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";

/** What one request may contain. Sizes are in bytes. */
export interface Limits {
  /** The path and query. */
  readonly urlLength: number;
  /** A form, JSON or raw body, or the text fields of a multipart body together. */
  readonly bodySize: number;
  /** A whole multipart body, files included. */
  readonly uploadSize: number;
  /** Fields in a query, a form or a multipart body. */
  readonly parameterCount: number;
  /** Values in a JSON body, at every level together. */
  readonly jsonValueCount: number;
  /** Files in a multipart body. */
  readonly fileCount: number;
  /** Levels of nesting: `a[b][]` has three. */
  readonly depth: number;
}

const MEBIBYTE = 1024 * 1024;

const DEFAULTS: Limits = {
  urlLength: 8192,
  bodySize: 4 * MEBIBYTE,
  uploadSize: 100 * MEBIBYTE,
  parameterCount: 4096,
  jsonValueCount: 250_000,
  fileCount: 128,
  depth: 32,
};

export function assertWholeNumber(value: unknown, option: string, least = 0, most = Number.MAX_SAFE_INTEGER): void {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new ArgumentError(`${option} must be a whole number ${range}, not ${describeValue(value)}.`);
}

// Params are copied and filtered recursively, so the depth must stay well within the call stack.
const GREATEST_DEPTH = 500;

export function resolveLimits(given: Partial<Limits> = {}): Limits {
  assertKnownOptions(given, new Set(Object.keys(DEFAULTS)), "limits");
  const chosen = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of chosen) {
    assertWholeNumber(value, `limits.${name}`, 0, name === "depth" ? GREATEST_DEPTH : undefined);
  }
  return { ...DEFAULTS, ...Object.fromEntries(chosen) };
}

/** The message of a refusal. `what` is followed by the limit, as in "The body has more bytes". */
export function pastLimit(what: string, name: keyof Limits, limits: Limits): string {
  return `${what} than the limit of ${limits[name]}. To allow more, raise limits.${name}.`;
}
