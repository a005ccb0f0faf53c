import { ArgumentError, describeValue, isFromRequest, isPlainObject } from "@millrace/support";
import type { Column, SQL } from "drizzle-orm";
import { asc, desc, isSQLWrapper } from "drizzle-orm/sql";
import type { ColumnsOf, StoredModel } from "../storing/state.js";
import type { TableInfo } from "../tables/table-info.js";

/** A column, Drizzle's `asc` or `desc` of one, other SQL, or directions by column: `{ createdAt: "desc" }`. */
export type Ordering<Instance extends StoredModel> =
  Column | SQL | { readonly [Name in keyof ColumnsOf<Instance>]?: "asc" | "desc" };

/** One term of an order. It has a `column` unless it is other SQL. */
export interface Term {
  readonly sql: SQL;
  readonly column?: Column;
  readonly isDescending?: boolean;
}

export const termFor = (column: Column, isDescending: boolean): Term => ({
  sql: isDescending ? desc(column) : asc(column),
  column,
  isDescending,
});

/** Recognises `asc(column)` and `desc(column)`, which can be reversed and read in batches by key. */
function termIn(given: SQL, columns: readonly unknown[]): Term {
  const [before, column, after, ...rest] = given.queryChunks as { value?: unknown }[];
  const direction = `${before?.value}${after?.value}`;
  const isSimple = rest.length === 0 && columns.includes(column) && (direction === " asc" || direction === " desc");
  return isSimple ? termFor(column as Column, direction === " desc") : { sql: given };
}

export function toTerms(info: TableInfo, given: unknown): Term[] {
  const columns: unknown[] = Object.values(info.columns);
  if (columns.includes(given)) return [termFor(given as Column, false)];
  if (isSQLWrapper(given)) return [termIn(given.getSQL(), columns)];
  if (!isPlainObject(given) || isFromRequest(given)) {
    const found = isFromRequest(given) ? "an object from params" : describeValue(given);
    throw new ArgumentError(`order takes a column, desc(column) or an object such as { title: "asc" }, not ${found}.`);
  }
  return Object.entries(given).map(([name, direction]) => {
    if (direction === "asc" || direction === "desc") return termFor(info.column(name), direction === "desc");
    throw new ArgumentError(`The order of ${name} must be "asc" or "desc", not ${describeValue(direction)}.`);
  });
}

/** The primary key breaks ties, so that pages and batches neither repeat nor skip a row. */
export function totalOrder(info: TableInfo, terms: readonly Term[]): Term[] {
  const keys = info.primaryKey.map((name) => info.column(name));
  const missing = keys.filter((key) => !terms.some(({ column }) => column === key));
  return [...terms, ...missing.map((key) => termFor(key, terms.at(-1)?.isDescending ?? false))];
}
