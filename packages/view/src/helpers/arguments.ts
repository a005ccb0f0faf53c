import { camelize } from "@millrace/model";
import {
  ArgumentError,
  assertKnownOptions,
  assertNotFromRequest,
  describeValue,
  isPlainObject,
} from "@millrace/support";
import { isLocatable } from "../context/locatable.js";
import { type Block, Markup } from "../markup/index.js";

/** What the text helpers read. Markup must have finished rendering. */
export type Text = string | number | bigint | Markup | null | undefined;

export const isNil = (value: unknown): value is null | undefined => value === null || value === undefined;

export const isBlock = (value: unknown): value is Block<never[]> => typeof value === "function";

export const textOf = (value: unknown): string => (isNil(value) ? "" : String(value));

export const isBlank = (value: unknown): boolean => value === false || !/\S/.test(textOf(value));

export const isUnfinished = (value: unknown): value is Markup => value instanceof Markup && !value.isFinished;

/** Removes a trailing block from a helper's arguments, and gives it. */
export function takeBlock<Args extends readonly unknown[] = []>(args: unknown[]): Block<Args> | undefined {
  // A wrapper that passes its own arguments on may have padded them.
  let at = args.length - 1;
  while (at >= 0 && args[at] === undefined) at--;
  return at >= 0 && isBlock(args[at]) ? (args.splice(at)[0] as Block<Args>) : undefined;
}

/** Removes trailing options from a helper's arguments, and gives them. */
export function takeOptions<Options extends object>(args: unknown[], owner: string): Partial<Options> {
  if (!isPlainObject(args.at(-1)) || isLocatable(args.at(-1))) return {};
  assertNotFromRequest(args.at(-1), owner);
  return args.pop() as Options;
}

/** Options that also carry HTML attributes, so that any name is allowed. */
export function openOptions<Options extends object>(options: Options | null | undefined, owner: string): Options {
  if (isNil(options)) return {} as Options;
  if (!isPlainObject(options)) {
    throw new ArgumentError(`${owner} takes its options as an object, not ${describeValue(options)}.`);
  }
  assertNotFromRequest(options, owner);
  return options;
}

/** Makes the check for a helper's options, which refuses any name outside `names`. */
export function optionChecker<Options extends object>(
  owner: string,
  names: readonly (keyof Options & string)[],
): (options: Options | null | undefined) => Options {
  const known = new Set<string>(names);
  return (options) => {
    const given = openOptions(options, owner);
    assertKnownOptions(given, known, owner);
    return given;
  };
}

export function assertWholeNumber(value: number, option: string, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new ArgumentError(`${option} must be a whole number from ${least} up, not ${describeValue(value)}.`);
}

/** Where any name is an attribute, an option in Ruby's spelling would be printed as one, and do nothing. */
export function refuseRubyNames(attributes: object, names: readonly string[]): void {
  const name = names.find((each) => each in attributes);
  if (name !== undefined) throw new ArgumentError(`There is no option "${name}". Did you mean "${camelize(name)}"?`);
}
