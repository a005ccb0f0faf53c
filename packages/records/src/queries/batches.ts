import { setImmediate as nextTurn } from "node:timers/promises";
import type { SQL } from "drizzle-orm";
import { and, isNotNull, isNull, or, sql } from "drizzle-orm/sql";
import type { Dialect } from "../database/driver.js";
import { instantiate, type StoredModel } from "../storing/state.js";
import { type Row, sourceOf } from "../tables/source.js";
import { NO_ROW } from "./conditions.js";
import { type Term, totalOrder } from "./ordering.js";
import { type Plan, selectionOf } from "./plan.js";

const cursorName = (index: number): string => `millrace cursor ${index}`;

/** The rows that come after those whose terms have these values. */
function after([term, ...terms]: readonly Term[], [value, ...values]: readonly unknown[], dialect: Dialect): SQL {
  const { column, isDescending } = term!;
  const hasNullsLast = (dialect === "postgres") !== isDescending;
  const rest = terms.length > 0 ? after(terms, values, dialect) : undefined;
  if (value === null) return or(hasNullsLast ? NO_ROW : isNotNull(column!), rest && and(isNull(column!), rest))!;
  const sign = sql.raw(isDescending ? "<" : ">");
  const beyond = sql`${column} ${sign} ${value}`;
  // The first half lets an index start at the right row.
  const later = rest ? and(sql`${column} ${sign}= ${value}`, or(beyond, rest))! : beyond;
  return hasNullsLast && !column!.notNull ? or(later, isNull(column!))! : later;
}

/**
 * Each batch starts after the last one's final row, so the time for a batch does not grow, and no connection is held
 * between two. Only an order by other SQL needs an offset.
 */
export async function* readBatches(plan: Plan, batchSize: number): AsyncGenerator<StoredModel[]> {
  const { info, connection } = sourceOf(plan.recordClass);
  const { dialect } = connection.driver;
  const order = totalOrder(info, plan.order);
  const keys = order.every(({ column }) => column) ? order : [];
  // As the database has them: a Date would lose PostgreSQL's microseconds.
  const cursors = keys.map(({ column }, index) => [
    cursorName(index),
    dialect === "postgres" ? sql`cast(${column} as text)` : sql`${column}`,
  ]);
  const fields = { ...info.columns, ...Object.fromEntries(cursors) };
  let next = plan;
  for (let left = plan.limit ?? Number.POSITIVE_INFINITY; left > 0; left -= batchSize) {
    const rows: Row[] = await selectionOf({ ...next, limit: Math.min(left, batchSize) }, fields);
    if (rows.length > 0) yield instantiate(plan.recordClass, rows);
    if (rows.length < batchSize) return;
    const last = keys.map((_, index) => rows.at(-1)![cursorName(index)]);
    next =
      keys.length > 0
        ? { ...plan, offset: undefined, conditions: [...plan.conditions, after(keys, last, dialect)] }
        : { ...plan, offset: (next.offset ?? 0) + batchSize };
    // SQLite answers without a turn of the event loop, in which other requests would be served.
    await nextTurn();
  }
}
