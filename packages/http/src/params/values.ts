import { isFromRequest, isPlainObject, markFromRequest } from "@millrace/support";
import type { UploadedFile } from "./uploaded-file.js";

/** A single value. Queries and forms send strings; JSON also sends numbers and booleans. */
export type ParamScalar = string | number | boolean | null | UploadedFile;
/** Any value in plain, unfiltered parameters. */
export type ParamData = ParamScalar | ParamData[] | ParamHash;
/** Parameters as a plain object. */
export interface ParamHash {
  [key: string]: ParamData;
}

/** Without a prototype, `__proto__` and `constructor` are keys like any other. */
export function emptyHash(): ParamHash {
  return Object.create(null);
}

export function isHash(value: unknown): value is ParamHash {
  return isPlainObject(value);
}

export function isScalar(value: ParamData | undefined): value is ParamScalar {
  return value !== undefined && !Array.isArray(value) && !isHash(value);
}

export function ownValue(hash: ParamHash, key: string): ParamData | undefined {
  return Object.hasOwn(hash, key) ? hash[key] : undefined;
}

export function isBlank(value: unknown): boolean {
  if (typeof value === "string") return value.trim() === "";
  if (Array.isArray(value)) return value.length === 0;
  return value === undefined || value === null || (isHash(value) && Object.keys(value).length === 0);
}

export function markDeeply<T extends ParamData>(value: T): T {
  if (isScalar(value) || isFromRequest(value)) return value;
  for (const each of Object.values(value as ParamHash)) markDeeply(each);
  return markFromRequest(value as T & object);
}

/** A deep copy made of ordinary objects. `__proto__` is dropped unless asked for: merging it would do harm. */
export function copyData(value: ParamData, keepsProto = false): ParamData {
  if (Array.isArray(value)) return markFromRequest(value.map((each) => copyData(each, keepsProto)));
  if (!isHash(value)) return value;
  const entries = Object.entries(value).filter(([key]) => keepsProto || key !== "__proto__");
  return markFromRequest(Object.fromEntries(entries.map(([key, each]) => [key, copyData(each, keepsProto)])));
}
