import { ArgumentError, describeValue } from "./errors.js";
import { didYouMean } from "./suggestions.js";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Refuses a key outside `known`. `owner` names the call, as in "render" or "session". */
export function assertKnownOptions(options: object, known: ReadonlySet<string>, owner: string): void {
  for (const key in options) {
    if (known.has(key)) continue;
    const hint = didYouMean(key, known) || ` Its options are: ${[...known].join(", ")}.`;
    throw new ArgumentError(`${owner} has no option ${describeValue(key)}.${hint}`);
  }
}

const fromRequest = new WeakSet<object>();

/** Remembers that a visitor chose this object's keys, so that it can never act as options. */
export function markFromRequest<T extends object>(value: T): T {
  fromRequest.add(value);
  return value;
}

export function isFromRequest(value: unknown): boolean {
  return typeof value === "object" && value !== null && fromRequest.has(value);
}

/** Refuses an object that came from `params` where `owner` expects options. */
export function assertNotFromRequest(options: unknown, owner: string): void {
  if (!isFromRequest(options)) return;
  throw new ArgumentError(
    `${owner} was given an object from params as its options, which would let a visitor choose them. ` +
      "Write the options yourself and pass only the values you need.",
  );
}
