import { ArgumentError, describeValue, isFromRequest } from "@millrace/support";
import { buildModelName, type ModelNaming, modelNameOf, modelOf } from "./naming.js";

/** What Millrace reads from a record, when it is there. */
interface RecordMembers {
  id?: unknown;
  persisted?: unknown;
  toParam?: unknown;
  toPartialPath?: unknown;
  cacheKey?: unknown;
  cacheVersion?: unknown;
  updatedAt?: unknown;
  updated_at?: unknown;
}

/** The record if it has the member, else the record that it stands for. */
const ownerOf = (record: object, name: keyof RecordMembers): RecordMembers =>
  name in record ? record : modelOf(record);

function read(record: object, name: keyof RecordMembers): unknown {
  const owner = ownerOf(record, name);
  const member = owner[name];
  return typeof member === "function" ? member.call(owner) : member;
}

const holdsRecords = new WeakMap<object, boolean>();

function looksLikeRecord(value: object): boolean {
  // Built-in objects (dates, promises, URLs, errors…) all have a tag of their own.
  if (Object.prototype.toString.call(value) !== "[object Object]" || isFromRequest(value)) return false;
  return !(Symbol.iterator in value || Symbol.asyncIterator in value || "then" in Object.getPrototypeOf(value));
}

/** True for an instance of an app's class and for `record(name, row)`; never for a plain object or a collection. */
export function isRecord(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === null) return false;
  let answer = holdsRecords.get(prototype);
  if (answer === undefined) {
    answer = Object.hasOwn(prototype, "constructor") && looksLikeRecord(value);
    holdsRecords.set(prototype, answer);
  }
  return answer;
}

const rowClasses = new Map<string, new () => object>();

function rowClassNamed(naming: ModelNaming): new () => object {
  const key = typeof naming === "string" ? naming : `${naming?.name} ${naming?.plural}`;
  let rowClass = rowClasses.get(key);
  if (!rowClass) {
    const { name } = buildModelName(naming);
    rowClass = Object.defineProperties(class {}, { name: { value: name }, modelName: { value: naming } });
    rowClasses.set(key, rowClass);
  }
  return rowClass;
}

/** A copy of a plain database row that can be rendered, linked and given to a form as a model of that name. */
export function record<Row extends object>(name: ModelNaming, row: Row): Row {
  if (typeof row !== "object" || row === null || Array.isArray(row)) {
    throw new ArgumentError(`record needs one row after the name, not ${describeValue(row)}.`);
  }
  const copy = new (rowClassNamed(name))() as Row;
  for (const column of Object.keys(row) as (keyof Row)[]) {
    if (column !== "__proto__") copy[column] = row[column];
  }
  return copy;
}

/** The parts of a record's id, or `undefined` while it has none. */
export function keyOf(record: object): unknown[] | undefined {
  const { id }: RecordMembers = modelOf(record);
  const key: unknown[] = Array.isArray(id) ? id : [id];
  return key.length > 0 && key.every((part) => part !== null && part !== undefined) ? key : undefined;
}

export function isPersisted(record: object): boolean {
  const persisted = read(record, "persisted");
  return typeof persisted === "boolean" ? persisted : keyOf(record) !== undefined;
}

export function idParamOf(record: object): string | undefined {
  const { id }: RecordMembers = modelOf(record);
  return typeof id === "number" || typeof id === "string" ? `${id}` : keyOf(record)?.join("-");
}

/** A value as it appears in a URL; `undefined` for nothing, and for a record without an id. */
export function toParam(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value === null || value === undefined) return undefined;
  if (typeof value !== "object") return String(value);
  const members = ownerOf(value, "toParam");
  if (typeof members.toParam === "function") return toParam(members.toParam());
  if (Array.isArray(value)) return value.map(toParam).join("/");
  if (value instanceof Date) return value.toJSON() ?? undefined;
  if (isRecord(value) && ("id" in members || value.toString === Object.prototype.toString)) return idParamOf(value);
  if (typeof value.toString === "function" && value.toString !== Object.prototype.toString) return String(value);
  throw new ArgumentError(
    `Cannot put ${describeValue(value)} in a URL. Pass its id, or make it a record with record("Post", row).`,
  );
}

/** `"line_items/line_item"`, unless the record has `toPartialPath()`. */
export function partialPathOf(record: object): string {
  const owner = ownerOf(record, "toPartialPath");
  if (typeof owner.toPartialPath === "function") return String(owner.toPartialPath());
  const { collection, element } = modelNameOf(record);
  return `${collection}/${element}`;
}

const keyText = (part: unknown): string =>
  part instanceof Date ? String(part.getTime()) : String(part).replace(/[%/,]/g, encodeURIComponent);

function withVersion(key: string, version: unknown): string {
  return version === null || version === undefined ? key : `${key}-${keyText(version)}`;
}

export function defaultCacheKeyOf(record: object): string {
  const { collection } = modelNameOf(record);
  const key = keyOf(record);
  if (!key) return `${collection}/new`;
  const version = read(record, "cacheVersion") ?? read(record, "updatedAt") ?? read(record, "updated_at");
  return withVersion(`${collection}/${key.map(keyText).join(",")}`, version);
}

/** The record's own `cacheKey`, else `"posts/7-1700000000123"`: its id, then `updatedAt` in milliseconds. */
export function cacheKeyOf(record: object): string {
  const own = read(record, "cacheKey");
  return own === null || own === undefined ? defaultCacheKeyOf(record) : String(own);
}
