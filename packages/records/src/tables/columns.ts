import { type Attribute, type AttributeType, CastFailure, cast } from "@millrace/model";
import type { Column } from "drizzle-orm";
import { SQL } from "drizzle-orm/sql";

type Cast = (given: unknown) => unknown;

const TYPES_BY_SQL: readonly [RegExp, AttributeType][] = [
  [/^(?:numeric|decimal)/, "decimal"],
  [/^date(?:_text)?$/, "date"],
  [/^time(?:_text|\(\d\))?$/, "time"],
];
const INTEGER_BITS: Readonly<Record<string, number>> = { smallint: 16, smallserial: 16, integer: 32, serial: 32 };
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const INVALID = new CastFailure("invalid");

export function typeOf(column: Column): AttributeType {
  const { dataType } = column;
  const sqlType = column.getSQLType();
  if (dataType === "boolean") return "boolean";
  if (dataType === "date") return "datetime";
  if (dataType === "number") return /^(?:small|big)?(?:int|serial)/.test(sqlType) ? "integer" : "float";
  if (dataType !== "string" && dataType !== "custom") return "json";
  const named = TYPES_BY_SQL.find(([pattern]) => pattern.test(sqlType))?.[1];
  return named ?? (dataType === "string" ? "string" : "json");
}

/** Whether the column can hold a value of its type. The database would answer one that it cannot with an error. */
function limitOf(column: Column, type: AttributeType): (value: never) => unknown {
  const { columnType, enumValues } = column;
  const isPostgres = columnType.startsWith("Pg");
  const bits = isPostgres ? INTEGER_BITS[column.getSQLType()] : undefined;
  if (bits) return (value: number) => (value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1) ? value : INVALID);
  if (columnType === "PgUUID")
    return (value: string) => (UUID.test(value) ? value.toLowerCase() : value ? INVALID : null);
  if (enumValues?.length) {
    return (value: string) => (enumValues.includes(value) ? value : value ? new CastFailure("inclusion") : null);
  }
  if (columnType === "PgReal") return (value: number) => (Number.isFinite(Math.fround(value)) ? value : INVALID);
  if (type === "string") return (value: string) => (value.includes("\0") ? INVALID : value);
  if (type === "date") return (value: string) => (value.startsWith("0000") ? new CastFailure("notADate") : value);
  if (type === "datetime") {
    return (value: Date) =>
      value.getUTCFullYear() >= 100 && value.getUTCFullYear() <= 9999 ? value : new CastFailure("notADate");
  }
  const { precision, scale = 0 } = column as { precision?: number; scale?: number };
  if (type !== "decimal" || precision === undefined) return (value) => value;
  return (value: string) =>
    Math.abs(Number(Number(value).toFixed(scale))) < 10 ** (precision - scale) ? value : INVALID;
}

function toBigInt(given: unknown): unknown {
  const text = cast("decimal", given);
  if (typeof text !== "string") return text;
  return /^[+-]?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? BigInt(text) : INVALID;
}

function listOf(castItem: Cast): Cast {
  return (given) => {
    if (given === null) return null;
    const items = [given].flat().flatMap((item) => (item === "" ? [] : [castItem(item)]));
    return items.find((item) => item instanceof CastFailure) ?? items;
  };
}

function castFor(column: Column): Cast {
  if (column.dataType === "bigint") return toBigInt;
  if (column.dataType === "buffer") return (given) => (given === null || given instanceof Uint8Array ? given : INVALID);
  if ("baseColumn" in column) return listOf(castFor(column.baseColumn as Column));
  const type = typeOf(column);
  const limit = limitOf(column, type);
  return (given) => {
    const value = cast(type, given);
    return value === null || value instanceof CastFailure ? value : limit(value as never);
  };
}

/** A default that the database or a function computes is not known until the record is saved. */
export function attributeOf(column: Column): Attribute {
  const fallback = column.default instanceof SQL ? null : (column.default ?? null);
  return { type: typeOf(column), nested: undefined, isList: false, fallback, cast: castFor(column) };
}
