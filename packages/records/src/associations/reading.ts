import type { SQL, SQLWrapper } from "drizzle-orm";
import { and, count, countDistinct, inArray, sql } from "drizzle-orm/sql";
import { isWindowed, orderOf, type Plan } from "../queries/plan.js";
import { instantiate, type StoredModel } from "../storing/state.js";
import { type Row, type Statement, sourceOf } from "../tables/source.js";
import { textOf } from "./keys.js";
import { inChunks, preload, type Question } from "./preloading.js";
import type { Tie } from "./ties.js";

const OWNER = "millrace owner";

/** Reads an owner's records, or their number, together with those of the owner's siblings. */
export class Reader {
  readonly #owner: StoredModel;
  readonly #tie: Tie;
  readonly #signature: string;

  constructor(owner: StoredModel, tie: Tie, signature: string) {
    this.#owner = owner;
    this.#tie = tie;
    this.#signature = signature;
  }

  async load(plan: Plan): Promise<StoredModel[]> {
    const { info } = sourceOf(plan.recordClass);
    const fields = { ...info.columns, [OWNER]: this.#tie.column };
    const answer = async (keys: unknown[]): Promise<Map<string, StoredModel[]>> => {
      const found = await inChunks(keys, (some) =>
        (isWindowed(plan) ? this.#selectWindows(plan, fields, some) : this.#select(plan, fields, some)).orderBy(
          ...orderOf(plan),
        ),
      );
      // A join table may tie two records twice.
      const identity = (row: Row): string =>
        JSON.stringify([OWNER, ...info.primaryKey].map((name) => textOf(row[name])));
      const rows =
        this.#tie.column.table === info.table ? found : [...new Map(found.map((row) => [identity(row), row])).values()];
      const groups = new Map(keys.map((key): [string, StoredModel[]] => [textOf(key), []]));
      for (const [index, record] of instantiate(plan.recordClass, rows).entries())
        groups.get(textOf(rows[index]![OWNER]))?.push(record);
      return groups;
    };
    const records = (await preload(this.#owner, this.#question("records", plan, answer))) ?? [];
    for (const record of records) this.#tie.loaded(record);
    return [...records];
  }

  async count(plan: Plan): Promise<number> {
    const { info } = sourceOf(plan.recordClass);
    const { column } = this.#tie;
    const total = column.table === info.table ? count() : countDistinct(info.column(info.primaryKey[0]!));
    const answer = async (keys: unknown[]): Promise<Map<string, number>> => {
      const rows = await inChunks(keys, (some) => this.#select(plan, { key: column, total }, some).groupBy(column));
      return new Map(rows.map((row) => [textOf(row.key), Number(row.total)]));
    };
    return (await preload(this.#owner, this.#question("count", plan, answer))) ?? 0;
  }

  #select({ recordClass, conditions }: Plan, fields: object, keys: unknown[]): Statement {
    const { db, info } = sourceOf(recordClass);
    return this.#tie
      .join(db.select(fields).from(info.table))
      .where(and(inArray(this.#tie.column, keys), ...conditions));
  }

  /** Gives each owner its own limit and offset, by ranking its records. */
  #selectWindows(plan: Plan, fields: object, keys: unknown[]): Statement {
    const { db, info } = sourceOf(plan.recordClass);
    const { limit = Number.MAX_SAFE_INTEGER, offset = 0 } = plan;
    const list = (items: readonly SQLWrapper[]): SQL => sql.join([...items], sql`, `);
    const identity = [this.#tie.column, ...info.primaryKey.map((name) => info.column(name))];
    const names = identity.map((_, index) => `key_${index}`);
    const place = sql`dense_rank() over (partition by ${this.#tie.column} order by ${list(orderOf(plan))})`.as(
      "millrace_place",
    );
    const ranked = Object.fromEntries(names.map((name, index) => [name, sql`${identity[index]}`.as(name)]));
    const chosen = sql`select ${sql.raw(names.join(", "))} from ${this.#select(plan, { ...ranked, place }, keys)} ranked
      where millrace_place > ${offset} and millrace_place - ${offset} <= ${limit}`;
    return this.#tie.join(db.select(fields).from(info.table)).where(sql`(${list(identity)}) in (${chosen})`);
  }

  #question<Answer>(kind: string, plan: Plan, answer: Question<Answer>["answer"]): Question<Answer> {
    const { db, info } = sourceOf(plan.recordClass);
    const terms: SQL[] = [...plan.conditions, ...plan.order.map((term) => term.sql)];
    const { sql: text = "", params = [] } =
      terms.length === 0
        ? {}
        : db
            .select({})
            .from(info.table)
            .where(and(...terms))
            .toSQL();
    const values = JSON.stringify(params, (_, value) => (typeof value === "bigint" ? `${value}n` : value));
    return {
      signature: `${this.#signature} ${kind} ${plan.conditions.length} ${plan.limit} ${plan.offset} ${text} ${values}`,
      keyName: this.#tie.ownerKey,
      mayBePersonal: params.length > 0,
      answer,
    };
  }
}
