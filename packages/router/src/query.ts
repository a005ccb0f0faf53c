import { isRecord, toParam } from "@millrace/model";
import { isFromRequest, isPlainObject } from "@millrace/support";
import { UrlGenerationError } from "./errors.js";
import { escapeQueryValue } from "./escaping.js";

const DEEPEST_QUERY = 32;

/** The entries of anything that holds named values: a plain object, a `Map`, or a request's params. */
export function entriesOf(value: unknown): [string, unknown][] | undefined {
  if (isPlainObject(value)) return Object.entries(value);
  if (value instanceof Map) return [...value].map(([key, entry]) => [String(key), entry]);
  if (!isFromRequest(value) || isRecord(value) || Array.isArray(value)) return undefined;
  const { toJSON } = value as { toJSON?: () => unknown };
  return toJSON && entriesOf(toJSON.call(value));
}

function encodeEntries(entries: readonly [string, unknown][], parent: string, depth: number): string {
  const pairs = entries
    .map(([key, value]) => encodeValue(depth === 0 ? key : `${parent}[${key}]`, value, depth))
    .filter((pair) => pair !== "");
  // Inside a list, the order of keys is what tells one record from the next.
  return (parent.includes("[]") ? pairs : pairs.sort()).join("&");
}

function encodeValue(name: string, value: unknown, depth: number): string {
  if (depth > DEEPEST_QUERY) {
    throw new UrlGenerationError(`A query is nested more than ${DEEPEST_QUERY} levels deep, or contains itself.`);
  }
  if (Array.isArray(value) || value instanceof Set) {
    const pairs = [...value].map((item) => encodeValue(`${name}[]`, item, depth + 1));
    return pairs.filter((pair) => pair !== "").join("&");
  }
  const entries = typeof value === "object" ? entriesOf(value) : undefined;
  if (entries) return encodeEntries(entries, name, depth + 1);
  const text = toParam(value);
  if (value === undefined || (text === undefined && depth === 0)) return "";
  return `${escapeQueryValue(name)}=${escapeQueryValue(text ?? "")}`;
}

/** A query string in Rails' nesting syntax, sorted by key, without its `?`. */
export function toQuery(entries: readonly [string, unknown][]): string {
  return encodeEntries(entries, "", 0);
}
