import { isRecord, keyOf, modelNameOf } from "@millrace/model";
import { ArgumentError, describeValue } from "@millrace/support";

function singularOf(record: unknown, owner: string): string {
  if (isRecord(record) || typeof record === "function") return modelNameOf(record).paramKey;
  throw new ArgumentError(
    `${owner} needs a record or its class, not ${describeValue(record)}. Name a plain row with record("Post", row).`,
  );
}

const prefixed = (prefix: string | null | undefined, name: string): string => (prefix ? `${prefix}_${name}` : name);

/** A record's key as `domId` writes it, or `null` for a new record. */
export function recordKeyForDomId(record: object): string | null {
  const key = typeof record === "function" ? undefined : keyOf(record);
  if (key === undefined) return null;
  return key.length === 1 ? String(key[0]) : key.join("_");
}

/** `post_7`, `edit_post_7` with a prefix, and `new_post` for a record with no key. */
export function domId(record: object, prefix?: string | null): string {
  const singular = singularOf(record, "domId");
  const key = recordKeyForDomId(record);
  return key === null ? prefixed(prefix || "new", singular) : prefixed(prefix, `${singular}_${key}`);
}

/** `post`, or `edit_post` with a prefix. */
export function domClass(record: object, prefix?: string | null): string {
  return prefixed(prefix, singularOf(record, "domClass"));
}

/** An id from any records, classes and words: `domTarget(post, "comments")` is `post_7_comments`. */
export function domTarget(...parts: (object | string | number)[]): string {
  const idOf = (part: object): string => (typeof part === "function" ? domClass(part) : domId(part));
  return parts.map((part) => (typeof part === "string" || typeof part === "number" ? part : idOf(part))).join("_");
}
