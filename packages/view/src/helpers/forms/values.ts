import { ArgumentError, assertNotFromRequest, describeValue, isPlainObject, isThenable } from "@millrace/support";
import { h, type Markup, type Printable } from "../../markup/index.js";
import { textOf } from "../../markup/parts.js";
import { isNil, refuseRubyNames } from "../arguments.js";
import type { ItemReader } from "./types.js";

export type Attributes = Record<string, unknown>;

/** Whether an option is switched on: `0` and `""` are values, so only `false` and nothing are not. */
export const isGiven = (value: unknown): boolean => !isNil(value) && value !== false;

export const isList = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && value !== null && Symbol.iterator in value;

export function isBlank(value: unknown): boolean {
  if (typeof value === "string") return value.trim() === "";
  return isList(value) ? value[Symbol.iterator]().next().done === true : !isGiven(value);
}

/** A value as a browser would send it back. */
export function wireText(value: unknown): string {
  if (typeof value === "string") return value;
  if (isNil(value)) return "";
  if (value instanceof Date) return value.toJSON() ?? "";
  return isPlainObject(value) ? JSON.stringify(value) : String(value);
}

/** The texts of one value or of a list, for deciding what is selected. */
export function wireTexts(values: unknown): Set<string> {
  if (isNil(values)) return new Set();
  return new Set(isList(values) ? Array.from(values, wireText) : [wireText(values)]);
}

/** A value for a `value` attribute or a text area, in a form that a model can read back. */
export function shownValue(value: unknown): unknown {
  return value instanceof Date || isPlainObject(value) ? wireText(value) : value;
}

const RUBY_NAMES = [
  "include_blank",
  "include_hidden",
  "include_seconds",
  "direct_upload",
  "authenticity_token",
  "enforce_utf8",
];

/** A copy of a caller's options that a helper may change. */
export function ownCopy(options: object | null | undefined): Attributes {
  if (isNil(options)) return {};
  assertNotFromRequest(options, "A form helper");
  if (!isPlainObject(options)) {
    throw new ArgumentError(`A form helper's options must be a plain object, not ${describeValue(options)}.`);
  }
  for (const name in options) if (name.includes("_")) refuseRubyNames(options, RUBY_NAMES);
  // Adding keys to a spread copy is slow. Only a spread, though, copies a key named __proto__ as a key.
  return Object.hasOwn(options, "__proto__") ? { ...options } : Object.assign({}, options);
}

/** Removes an option that must not be printed as an attribute, and gives its value. */
export function take(options: Attributes, name: string): unknown {
  const value = options[name];
  if (value !== undefined) options[name] = undefined;
  return value;
}

/** Reads `(content?, options?)`, where the options may stand alone. */
export function contentAndOptions([first, second]: readonly unknown[]): [content: unknown, options: Attributes] {
  if (isPlainObject(first) && second === undefined) return [undefined, ownCopy(first)];
  return [first, ownCopy(second as object | undefined)];
}

export function itemsOf<Item>(collection: Iterable<Item> | null | undefined): Item[] {
  if (isNil(collection)) return [];
  if (isList(collection)) return Array.from(collection);
  const remedy = isThenable(collection) ? "Await it first." : "Pass an array.";
  throw new ArgumentError(`A form helper needs a list of choices, not ${describeValue(collection)}. ${remedy}`);
}

export function readItem<Item>(item: Item, reader: ItemReader<Item>): unknown {
  if (typeof reader === "function") return reader(item);
  const members: Attributes = Object(item);
  if (!(reader in members)) {
    throw new ArgumentError(
      `An item of the collection (${describeValue(item)}) has no ${describeValue(reader)}. ` +
        "Name one of its properties, or pass a function of the item.",
    );
  }
  const member = members[reader];
  return typeof member === "function" ? member.call(item) : member;
}

/**
 * Markup that depends on what `content` turns out to hold, and so waits for it. Looking at the result, not at
 * which helpers ran, gives the same answer for content that waited or came from a cache.
 */
export function dependingOn(content: Markup, produce: (html: string) => Printable): Markup {
  if (content.isFinished) return h(produce(textOf(content, true)));
  return h(content.finished().then((finished) => produce(textOf(finished, true))));
}
