import { ArgumentError, describeValue, isPlainObject, markFromRequest } from "@millrace/support";
import type { ParamFilter, ParamShape } from "./shapes.js";
import { copyData, isHash, isScalar, ownValue, type ParamData, type ParamHash } from "./values.js";

/** The ending of `dueOn(1i)`: one piece of a value that several selects make up. */
const PIECE = /\(\d{1,2}[if]?\)$/;
const ROW_KEY = /^-?\d+$/;

function isRow([key, value]: [string, ParamData]): boolean {
  return ROW_KEY.test(key) && isHash(value);
}

function namesRows(filters: readonly ParamFilter[]): boolean {
  return filters.some((filter) => isPlainObject(filter) && Object.keys(filter).some((key) => ROW_KEY.test(key)));
}

function permitRows(value: ParamData, filters: readonly ParamFilter[], isStrict: boolean): ParamData | undefined {
  if (Array.isArray(value)) return value.filter(isHash).map((row) => permitKeys(row, filters, isStrict));
  const rows = isHash(value) && !namesRows(filters) ? Object.entries(value).filter(isRow) : [];
  if (rows.length === 0) return undefined;
  const permitted = rows.map(([key, row]) => [key, permitKeys(row as ParamHash, filters, isStrict)]);
  return markFromRequest(Object.fromEntries(permitted));
}

function permitShape(value: ParamData, shape: ParamShape, isStrict: boolean): ParamData | undefined {
  if (Array.isArray(shape) && shape.length === 0) {
    return Array.isArray(value) && value.every(isScalar) ? [...value] : undefined;
  }
  if (isPlainObject(shape) && Object.keys(shape).length === 0) return isHash(value) ? copyData(value) : undefined;
  const filters: readonly ParamFilter[] = Array.isArray(shape) ? shape : [shape];
  if (filters.length === 1 && Array.isArray(filters[0])) return permitRows(value, filters[0], isStrict);
  const rows = isStrict ? undefined : permitRows(value, filters, isStrict);
  return rows ?? (isHash(value) ? permitKeys(value, filters, isStrict) : undefined);
}

function permitKeys(hash: ParamHash, filters: readonly ParamFilter[], isStrict: boolean): ParamHash {
  const permitted: ParamHash = {};
  const keep = (key: string, value: ParamData | undefined): void => {
    if (value !== undefined && key !== "__proto__") permitted[key] = value;
  };
  const pieces = Object.keys(hash).filter((key) => key.endsWith(")") && PIECE.test(key));
  for (const filter of filters.flat()) {
    if (typeof filter === "string") {
      for (const key of [filter, ...pieces.filter((piece) => piece.slice(0, piece.lastIndexOf("(")) === filter)]) {
        const value = ownValue(hash, key);
        if (isScalar(value)) keep(key, value);
      }
    } else if (isPlainObject(filter)) {
      for (const [key, shape] of Object.entries(filter)) {
        const value = ownValue(hash, key);
        if (value !== undefined) keep(key, permitShape(value, shape, isStrict));
      }
    } else {
      throw new ArgumentError(`A filter of params is a key or an object of shapes, not ${describeValue(filter)}.`);
    }
  }
  return markFromRequest(permitted);
}

/** Keeps what the filters name. A nested list of keys takes an object or a list of objects. */
export function permitLoosely(hash: ParamHash, filters: readonly ParamFilter[]): ParamHash {
  return permitKeys(hash, filters, false);
}

/** Keeps what the filters name. A nested list of keys takes only an object, and `[[…]]` only a list of them. */
export function permitStrictly(hash: ParamHash, filters: readonly ParamFilter[]): ParamHash {
  return permitKeys(hash, filters, true);
}
