import { CastFailure, modelNameOf } from "@millrace/model";
import { ArgumentError, assertKnownOptions, describeValue, isFromRequest } from "@millrace/support";
import type { SQL } from "drizzle-orm";
import { SQL as SqlClass, sql } from "drizzle-orm/sql";
import { RecordInvalidError, RecordNotFoundError } from "../storing/errors.js";
import { destroy, save } from "../storing/persistence.js";
import { type ColumnsOf, normalized, type StoredModel } from "../storing/state.js";
import type { ValuesFor } from "../storing/values.js";
import { type Row, type Source, sourceOf } from "../tables/source.js";
import { readBatches } from "./batches.js";
import { type Conditions, toCondition, toOpposite, valuesIn } from "./conditions.js";
import { type Ordering, termFor, toTerms, totalOrder } from "./ordering.js";
import { checkedCount, loadPage, type Page, type PaginateOptions } from "./page.js";
import { countRecords, isWindowed, loadRecords, type Plan, rowsOf, selectionOf } from "./plan.js";

/** How a large query is read. */
export interface BatchOptions {
  /** How many rows each statement reads, from 1 to 30,000. Default: 1,000. */
  readonly batchSize?: number;
}

/** For `updateAll`: a value or Drizzle's SQL for each column. */
export type Assignments<Instance extends StoredModel> = {
  readonly [Name in keyof ColumnsOf<Instance>]?: ColumnsOf<Instance>[Name] | SQL;
};

const BATCH_OPTIONS: ReadonlySet<string> = new Set(["batchSize"]);

export const PLAN: unique symbol = Symbol("plan");

function rowCountOf(result: unknown): number {
  const { rowsAffected, rowCount } = result as { rowsAffected?: number; rowCount?: number };
  return rowsAffected ?? rowCount ?? 0;
}

/**
 * Some of a class's records. Await it for an array, or read it with `for await` in batches. It runs each time that it
 * is read, and narrowing it gives a new query.
 *
 * @example await Post.where({ published: true }).order(desc(posts.id)).limit(10)
 */
export class Query<Instance extends StoredModel> implements Promise<Instance[]>, AsyncIterable<Instance> {
  /** @internal */
  readonly [PLAN]: Plan;

  /** @internal */
  constructor(plan: Plan) {
    this[PLAN] = plan;
  }

  /** Lets a query stand where a promise of its records is wanted. */
  get [Symbol.toStringTag](): string {
    return "Query";
  }

  /** Keeps the records that meet the conditions. */
  where(conditions: Conditions<Instance>): this {
    const plan = this[PLAN];
    const condition = toCondition(this.#source.info, conditions);
    return this.#with({
      conditions: [...plan.conditions, condition],
      values: { ...plan.values, ...valuesIn(conditions) },
    });
  }

  /** Leaves out the records that meet the conditions. */
  whereNot(conditions: Conditions<Instance>): this {
    return this.#with({ conditions: [...this[PLAN].conditions, toOpposite(this.#source.info, conditions)] });
  }

  /** Sorts by these terms, after any that the query has. The primary key always comes last. */
  order(...terms: Ordering<Instance>[]): this {
    return this.#with({ order: [...this[PLAN].order, ...terms.flatMap((term) => toTerms(this.#source.info, term))] });
  }

  /** Sorts by these terms in the place of any that the query has. */
  reorder(...terms: Ordering<Instance>[]): this {
    return this.#with({ order: [] }).order(...terms);
  }

  /** Keeps this many records at most. */
  limit(count: number): this {
    return this.#with({ limit: checkedCount(count, "limit", 0) });
  }

  /** Skips this many records. */
  offset(count: number): this {
    return this.#with({ offset: checkedCount(count, "offset", 0) });
  }

  /** The record with this id, which may come straight from `params`. Anything else is a `RecordNotFoundError`. */
  async find(id: unknown): Promise<Instance> {
    const { primaryKey } = this.#source.info;
    const parts: unknown[] = primaryKey.length === 1 ? [id] : typeof id === "string" ? id.split("-") : [id].flat();
    const isKey = parts.length === primaryKey.length && parts.every((part) => typeof part !== "object");
    const key = Object.fromEntries(primaryKey.map((name, index) => [name, parts[index]]));
    const record = isKey ? await this.findBy(key as Conditions<Instance>) : undefined;
    if (record) return record;
    const thing = modelNameOf(this[PLAN].recordClass).human.toLowerCase();
    throw new RecordNotFoundError(`There is no ${thing} with the id ${describeValue(id)}.`);
  }

  /** The first record that meets the conditions, if any does. */
  findBy(conditions: Conditions<Instance>): Promise<Instance | undefined> {
    return this.where(conditions).first();
  }

  /** As `findBy`, but with no such record it throws a `RecordNotFoundError`. */
  async findByOrThrow(conditions: Conditions<Instance>): Promise<Instance> {
    const record = await this.findBy(conditions);
    if (record) return record;
    throw new RecordNotFoundError(`There is no such ${modelNameOf(this[PLAN].recordClass).human.toLowerCase()}.`);
  }

  /** The first record in the query's order, if there is one. */
  async first(): Promise<Instance | undefined> {
    return (await this.limit(Math.min(1, this[PLAN].limit ?? 1)))[0];
  }

  /** The last record in the query's order, if there is one. */
  async last(): Promise<Instance | undefined> {
    const plan = this[PLAN];
    const terms = totalOrder(this.#source.info, plan.order);
    if (!isWindowed(plan) && terms.every(({ column }) => column)) {
      return this.#with({ order: terms.map(({ column, isDescending }) => termFor(column!, !isDescending)) }).first();
    }
    const count = await this.count();
    return count === 0 ? undefined : this.offset((plan.offset ?? 0) + count - 1).first();
  }

  /** How many records there are. */
  count(): Promise<number> {
    return countRecords(this[PLAN]);
  }

  /** Whether there is any record, or any that meets the conditions. */
  async exists(...conditions: [] | [Conditions<Instance>]): Promise<boolean> {
    const plan = (conditions.length === 0 ? this : this.where(conditions[0]))[PLAN];
    if (plan.ownership?.hasSiblings) return (await countRecords(plan)) > 0;
    return (await selectionOf({ ...plan, limit: Math.min(1, plan.limit ?? 1) }, { one: sql`1` })).length > 0;
  }

  /** One column's values, or a list for each row with several, without making records. */
  pluck<Name extends keyof ColumnsOf<Instance>>(name: Name): Promise<ColumnsOf<Instance>[Name][]>;
  pluck<const Names extends readonly (keyof ColumnsOf<Instance>)[]>(
    ...names: Names
  ): Promise<{ -readonly [Index in keyof Names]: ColumnsOf<Instance>[Names[Index]] }[]>;
  async pluck(...names: string[]): Promise<unknown[]> {
    const { info } = this.#source;
    const fields = Object.fromEntries(names.map((name) => [name, info.column(name)]));
    const rows = normalized(await selectionOf(this[PLAN], fields), info);
    return rows.map((row) => (names.length === 1 ? row[names[0]!] : names.map((name) => row[name])));
  }

  /** One page of the records, with the numbers that the `paginate` helper needs. */
  paginate(options: PaginateOptions = {}): Promise<Page<Instance>> {
    return loadPage(this[PLAN], options) as Promise<Page<Instance>>;
  }

  /** The records as arrays, one for each statement. */
  findInBatches(options: BatchOptions = {}): AsyncIterable<Instance[]> {
    assertKnownOptions(options, BATCH_OPTIONS, "findInBatches");
    const batchSize = checkedCount(options.batchSize ?? 1000, "batchSize", 1, 30_000);
    return readBatches(this[PLAN], batchSize) as AsyncIterable<Instance[]>;
  }

  /** The records one by one, read in batches. `for await` on the query itself does the same. */
  async *findEach(options?: BatchOptions): AsyncGenerator<Instance> {
    for await (const batch of this.findInBatches(options)) for (const record of batch) yield record;
  }

  /** A new record with these values and those of the query's conditions. It is not saved. */
  build<Given extends object>(values?: ValuesFor<Instance, Given>): Instance {
    const record = this.#make(values);
    this[PLAN].ownership?.adopt(record);
    return record;
  }

  /** Builds a record and saves it. If it is not valid, it is not `persisted`, and has `errors`. */
  async create<Given extends object>(values?: ValuesFor<Instance, Given>): Promise<Instance> {
    const record = this.#make(values);
    await (this[PLAN].ownership?.add(record) ?? save(record, true));
    return record;
  }

  /** As `create`, but a record that is not valid is a `RecordInvalidError`. */
  async createOrThrow<Given extends object>(values?: ValuesFor<Instance, Given>): Promise<Instance> {
    const record = await this.create(values);
    if (record.persisted) return record;
    throw new RecordInvalidError(record);
  }

  /** The record with these values, or a new one with them and `others`. With a unique index, a race makes only one. */
  async findOrCreateBy<Given extends object>(
    values: Partial<ColumnsOf<Instance>>,
    others?: ValuesFor<Instance, Given>,
  ): Promise<Instance> {
    const matching = this.where(values as Conditions<Instance>);
    const record = (await matching.first()) ?? (await matching.create(others));
    return record.persisted ? record : ((await matching.first()) ?? record);
  }

  /** The record with these values, or a new one with them that is not saved. */
  async findOrInitializeBy(values: Partial<ColumnsOf<Instance>>): Promise<Instance> {
    const matching = this.where(values as Conditions<Instance>);
    return (await matching.first()) ?? matching.build();
  }

  /** Changes the rows in one statement, with no validation or callback, and gives their number. */
  async updateAll(values: Assignments<Instance>): Promise<number> {
    const { db, info } = this.#source;
    const assignments: Row = {};
    for (const [name, given] of Object.entries(values)) {
      info.column(name);
      if (given === undefined) continue;
      assignments[name] =
        given instanceof SqlClass && !isFromRequest(values) ? given : info.attributes.get(name)!.cast!(given);
      if (assignments[name] instanceof CastFailure)
        throw new ArgumentError(`updateAll was given a value that ${name} cannot hold.`);
    }
    if (Object.keys(assignments).length === 0) return 0;
    return rowCountOf(await db.update(info.table).set(assignments).where(rowsOf(this[PLAN])));
  }

  /** Deletes the rows in one statement, with no callback, and gives their number. */
  async deleteAll(): Promise<number> {
    const { db, info } = this.#source;
    return rowCountOf(await db.delete(info.table).where(rowsOf(this[PLAN])));
  }

  /** Destroys each record, with its callbacks, in one transaction. It gives the number that were destroyed. */
  destroyAll(): Promise<number> {
    return this.#source.connection.transaction(async () => {
      const isByKey = this[PLAN].order.every(({ column }) => column);
      let count = 0;
      for await (const record of isByKey ? this.findEach() : await this) if (await destroy(record)) count++;
      return count;
    });
  }

  /** Runs the query. */
  // biome-ignore lint/suspicious/noThenProperty: a query is meant to be awaited
  then<Fulfilled = Instance[], Rejected = never>(
    onRecords?: ((records: Instance[]) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onError?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    return (loadRecords(this[PLAN]) as Promise<Instance[]>).then(onRecords, onError);
  }

  /** Runs the query, as a promise's `catch` would. */
  catch<Rejected = never>(
    onError?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Instance[] | Rejected> {
    return this.then(undefined, onError);
  }

  /** Runs the query, as a promise's `finally` would. */
  finally(onEnd?: (() => void) | null): Promise<Instance[]> {
    return this.then().finally(onEnd);
  }

  /** Reads the records in batches. An association of a record from a list is read with its siblings' instead. */
  [Symbol.asyncIterator](): AsyncIterator<Instance> {
    return this[PLAN].ownership?.hasSiblings ? this.#eachLoaded() : this.findEach();
  }

  async *#eachLoaded(): AsyncGenerator<Instance> {
    yield* await this;
  }

  get #source(): Source {
    return sourceOf(this[PLAN].recordClass);
  }

  #with(changes: Partial<Plan>): this {
    return new (this.constructor as new (plan: Plan) => this)({ ...this[PLAN], ...changes });
  }

  #make(values: object = {}): Instance {
    return new this[PLAN].recordClass().assign(this[PLAN].values).assign(values) as Instance;
  }
}
