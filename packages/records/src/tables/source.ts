import { ArgumentError, describeValue } from "@millrace/support";
import type { SQL, Table } from "drizzle-orm";
import type { Connection } from "../database/connection.js";
import type { TableInfo } from "./table-info.js";

export type Row = Record<string, unknown>;

/** The calls that Drizzle's builders have in both dialects. */
export interface Statement extends PromiseLike<Row[]> {
  from(source: object): Statement;
  innerJoin(table: Table, on: SQL): Statement;
  where(condition: SQL | undefined): Statement;
  groupBy(column: object): Statement;
  orderBy(...terms: object[]): Statement;
  limit(count: number): Statement;
  offset(count: number): Statement;
  for(strength: "no key update"): Statement;
  values(rows: Row | Row[]): Statement;
  set(values: Row): Statement;
  onConflictDoNothing(): Statement;
  returning(): Statement;
  getSQL(): SQL;
  toSQL(): { sql: string; params: unknown[] };
}

export interface Builders {
  select(fields?: object): Statement;
  insert(table: Table): Statement;
  update(table: Table): Statement;
  delete(table: Table): Statement;
}

/** Where the records of one class are kept. */
export interface Source {
  readonly db: Builders;
  readonly connection: Connection;
  readonly info: TableInfo;
}

export const SOURCE: unique symbol = Symbol("source");

export function sourceOf(recordClass: object): Source {
  const source = (recordClass as { [SOURCE]?: Source } | undefined)?.[SOURCE];
  if (source) return source;
  throw new ArgumentError(`Expected a class that extends recordOf(table), not ${describeValue(recordClass)}.`);
}
