import { hash } from "node:crypto";
import { cacheKeyOf, isRecord, keyOf, modelNameOf } from "@millrace/model";
import { ArgumentError, describeValue, isPlainObject, isThenable } from "@millrace/support";

/** Text, a number, a date or a record; or a list, set, map or plain object of those. */
export type CacheKey = string | number | bigint | boolean | null | undefined | object;

/** A label that entries can be expired by. A record stands for itself in every version. */
export type CacheTag = string | number | object;

const LONGEST_KEY = 400;
const DEEPEST_KEY = 32;
const LONGEST_SPELLED_LIST = 1000;

/** A key or tag that the framework composed. No key of an app's can spell the same text. */
export class InternalKey {
  readonly text: string;

  constructor(text: string) {
    this.text = bounded("!" + text);
  }
}

function bounded(text: string): string {
  return text.length <= LONGEST_KEY ? text : "#" + hash("sha256", text, "base64url");
}

type RecordSpelling = (record: object) => unknown;

function withoutVersion(record: object): unknown {
  const id = keyOf(record);
  return id === undefined ? cacheKeyOf(record) : [modelNameOf(record).name, ...id];
}

function spellPairs(pairs: Iterable<readonly [unknown, unknown]>, depth: number, records: RecordSpelling): string {
  const spelled = Array.from(
    pairs,
    ([name, value]) => `${spell(name, depth, records)}:${spell(value, depth, records)}`,
  );
  return `{${spelled.sort().join(",")}}`;
}

/** A long list is digested a stretch at a time, so that its whole text is never held for the collector to copy. */
function spellList(items: readonly unknown[], depth: number, records: RecordSpelling): string {
  if (items.length <= LONGEST_SPELLED_LIST)
    return `[${Array.from(items, (item) => spell(item, depth, records)).join(",")}]`;
  let digest = "";
  for (let start = 0; start < items.length; start += LONGEST_SPELLED_LIST) {
    digest = hash(
      "sha256",
      digest + spellList(items.slice(start, start + LONGEST_SPELLED_LIST), depth, records),
      "base64url",
    );
  }
  return `[#${digest}]`;
}

function spellObject(key: object, depth: number, records: RecordSpelling): string {
  if (depth > DEEPEST_KEY) {
    throw new ArgumentError(`A cache key may be nested ${DEEPEST_KEY} levels deep. Does this one contain itself?`);
  }
  if (Array.isArray(key) || key instanceof Set) return spellList(Array.isArray(key) ? key : [...key], depth, records);
  if (key instanceof Date) return `d${key.getTime()}`;
  if (key instanceof Map) return spellPairs(key, depth, records);
  if (isThenable(key)) throw new ArgumentError("A cache key holds a promise. Await it first.");
  if (isPlainObject(key)) return spellPairs(Object.entries(key), depth, records);
  if (key instanceof URL || key instanceof URLSearchParams) return JSON.stringify(String(key));
  if (isRecord(key)) return `@${spell(records(key), depth, records)}`;
  throw unusable(key);
}

/** All text is quoted, so none can pass for structure. A number equals its digits, as an id does its parameter. */
function spell(key: unknown, depth: number, records: RecordSpelling): string {
  switch (typeof key) {
    case "string":
      return JSON.stringify(key);
    case "number":
    case "bigint":
      return `"${key}"`;
    case "boolean":
      return String(key);
    case "undefined":
      return "null";
    case "object":
      return key === null ? "null" : spellObject(key, depth + 1, records);
    default:
      throw unusable(key);
  }
}

function unusable(key: unknown): ArgumentError {
  return new ArgumentError(
    `A cache key cannot hold ${describeValue(key)}. Use text, numbers, dates, records, or lists and objects of them.`,
  );
}

/** The unambiguous text of a key, of any length, for use inside another key. */
export function spellKey(key: CacheKey): string {
  return spell(key, 0, cacheKeyOf);
}

export function keyText(key: CacheKey): string {
  return key instanceof InternalKey ? key.text : bounded(spellKey(key));
}

export function tagText(tag: CacheTag): string {
  return tag instanceof InternalKey ? tag.text : bounded(spell(tag, 0, withoutVersion));
}

/** Accepts one tag or a list of them. A list inside the list is one tag. */
export function tagTexts(tags: CacheTag | readonly CacheTag[] | undefined): string[] {
  if (tags === undefined) return [];
  return Array.isArray(tags) ? tags.map(tagText) : [tagText(tags)];
}
