import type { SQL } from "drizzle-orm";
import { and, count, sql } from "drizzle-orm/sql";
import { instantiate, type RecordClass, type StoredModel } from "../storing/state.js";
import { type Row, type Statement, sourceOf } from "../tables/source.js";
import { type Term, totalOrder } from "./ordering.js";

/** The association that a query reads. */
export interface Ownership {
  /** Keeps the query to the owner's records. */
  condition(): SQL;
  /** These two answer with the owner's siblings in one statement, or give `undefined` where that cannot be done. */
  load(plan: Plan): Promise<StoredModel[]> | undefined;
  count(plan: Plan): Promise<number> | undefined;
  /** Whether the owner came from a query with others. */
  readonly hasSiblings: boolean;
  /** Makes a new record the owner's, to be saved with it. */
  adopt(record: StoredModel): void;
  /** Makes a record the owner's, and saves it. */
  add(record: StoredModel): Promise<boolean>;
}

/** All that a query has been told. */
export interface Plan {
  readonly recordClass: RecordClass;
  readonly conditions: readonly SQL[];
  /** What a record that is made through the query starts with. */
  readonly values: Row;
  readonly order: readonly Term[];
  readonly limit?: number | undefined;
  readonly offset?: number | undefined;
  readonly ownership?: Ownership | undefined;
}

export const planFor = (recordClass: RecordClass): Plan => ({ recordClass, conditions: [], values: {}, order: [] });

export const isWindowed = ({ limit, offset }: Plan): boolean => limit !== undefined || offset !== undefined;

export const conditionOf = ({ conditions, ownership }: Plan): SQL | undefined =>
  and(ownership?.condition(), ...conditions);

export const orderOf = ({ recordClass, order }: Plan): SQL[] =>
  totalOrder(sourceOf(recordClass).info, order).map((term) => term.sql);

export function selectionOf(plan: Plan, fields?: object): Statement {
  const { db, info } = sourceOf(plan.recordClass);
  const statement = db
    .select(fields)
    .from(info.table)
    .where(conditionOf(plan))
    .orderBy(...orderOf(plan));
  // SQLite takes no offset without a limit.
  return isWindowed(plan) ? statement.limit(plan.limit ?? Number.MAX_SAFE_INTEGER).offset(plan.offset ?? 0) : statement;
}

export async function loadRecords(plan: Plan): Promise<StoredModel[]> {
  return plan.ownership?.load(plan) ?? instantiate(plan.recordClass, await selectionOf(plan));
}

export async function countRecords(plan: Plan): Promise<number> {
  const { db, info } = sourceOf(plan.recordClass);
  const whole = { ...plan, limit: undefined, offset: undefined };
  const countAlone = async (): Promise<number> =>
    Number((await db.select({ total: count() }).from(info.table).where(conditionOf(whole)))[0]!.total);
  const total = await (plan.ownership?.count(whole) ?? countAlone());
  return Math.max(0, Math.min(total - (plan.offset ?? 0), plan.limit ?? total));
}

/** The condition for an update or a delete, which take no limit of their own. */
export function rowsOf(plan: Plan): SQL | undefined {
  if (!isWindowed(plan)) return conditionOf(plan);
  const { info } = sourceOf(plan.recordClass);
  const keys = Object.fromEntries(info.primaryKey.map((name) => [name, info.column(name)]));
  return sql`(${sql.join(Object.values(keys), sql`, `)}) in ${selectionOf(plan, keys)}`;
}
