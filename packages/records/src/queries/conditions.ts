import { BadRequestError } from "@millrace/http";
import { CastFailure } from "@millrace/model";
import { ArgumentError, describeValue, isFromRequest, isPlainObject } from "@millrace/support";
import type { SQL } from "drizzle-orm";
import { and, eq, inArray, isNull, isSQLWrapper, or, sql } from "drizzle-orm/sql";
import type { ColumnsOf, StoredModel } from "../storing/state.js";
import type { Row } from "../tables/source.js";
import type { TableInfo } from "../tables/table-info.js";

/** A number may be given as its digits, as an id in a URL is. */
type Sought<Value> = Value extends number | bigint ? Value | string : Value;

/**
 * A Drizzle condition, or the values that columns must have. A list means any of them, `null` means NULL, and
 * `undefined` matches no row.
 */
export type Conditions<Instance extends StoredModel> =
  | SQL
  | undefined
  | {
      readonly [Name in keyof ColumnsOf<Instance>]?:
        | Sought<ColumnsOf<Instance>[Name]>
        | readonly Sought<ColumnsOf<Instance>[Name]>[]
        | undefined;
    };

export const NO_ROW: SQL = sql`1 = 0`;
export const EVERY_ROW: SQL = sql`1 = 1`;

/** Below SQLite's 32,766 parameters and PostgreSQL's 65,535, with room for other conditions. */
export const LONGEST_LIST = 30_000;

/** The value as its column holds it, or `undefined` if the column cannot hold it. */
export function soughtValue(info: TableInfo, name: string, given: unknown): unknown {
  const { type, cast } = info.attributes.get(name)!;
  // A form may say 1e3 or 7.0, but one record should not have many URLs.
  if (type === "integer" && typeof given === "string" && !/^-?\d+$/.test(given)) return undefined;
  const value = cast!(given);
  return value === null || value instanceof CastFailure ? undefined : value;
}

function matching(info: TableInfo, name: string, given: unknown): SQL {
  const column = info.column(name);
  if (given === null) return isNull(column);
  if (given === undefined) return NO_ROW;
  if (!Array.isArray(given) || column.dataType === "array" || column.dataType === "json") {
    const value = soughtValue(info, name, given);
    return value === undefined ? NO_ROW : eq(column, value);
  }
  if (isFromRequest(given)) {
    throw new BadRequestError(
      `A list from params was given for ${name}. To match any of its values, copy it: [...list].`,
    );
  }
  if (given.length > LONGEST_LIST) throw new BadRequestError(`A condition may list ${LONGEST_LIST} values at most.`);
  const values = given.flatMap((each) => soughtValue(info, name, each) ?? []);
  return or(values.length > 0 ? inArray(column, values) : NO_ROW, given.includes(null) ? isNull(column) : undefined)!;
}

export function toCondition(info: TableInfo, conditions: unknown): SQL {
  if (conditions === undefined) return NO_ROW;
  if (isFromRequest(conditions)) {
    throw new ArgumentError(
      "A condition was given an object from params, which would let a visitor choose its columns or leave them all out. " +
        'Name each column: { title: params.getString("title") }.',
    );
  }
  // Drizzle's `and` adds no brackets around an operand, so an `or` in raw SQL would escape the other conditions.
  if (isSQLWrapper(conditions)) return sql`(${conditions})`;
  if (!isPlainObject(conditions)) {
    throw new ArgumentError(`A condition is an object of values or Drizzle's SQL, not ${describeValue(conditions)}.`);
  }
  return and(...Object.entries(conditions).map(([name, value]) => matching(info, name, value))) ?? EVERY_ROW;
}

/** The opposite of a condition. What is missing still matches no row. */
export function toOpposite(info: TableInfo, conditions: unknown): SQL {
  const condition = toCondition(info, conditions);
  const lacksValue =
    conditions === undefined || (isPlainObject(conditions) && Object.values(conditions).includes(undefined));
  return lacksValue ? NO_ROW : sql`not (${condition})`;
}

/** The values that a record must have in order to meet the conditions. */
export function valuesIn(conditions: unknown): Row {
  if (!isPlainObject(conditions)) return {};
  return Object.fromEntries(Object.entries(conditions).filter(([, value]) => !Array.isArray(value)));
}
