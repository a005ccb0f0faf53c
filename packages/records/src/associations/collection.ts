import { PLAN, Query } from "../queries/query.js";
import type { Scopes } from "../queries/scopes.js";
import { RecordInvalidError } from "../storing/errors.js";
import type { ColumnsOf, RecordClass, StoredModel } from "../storing/state.js";
import { sourceOf } from "../tables/source.js";
import type { Children } from "./children.js";

type IdOf<Instance extends StoredModel> = ColumnsOf<Instance> extends { id: infer Id } ? Id : unknown;

/** The records of a `hasMany`: a query that can also gain and lose records. */
export class Collection<Instance extends StoredModel> extends Query<Instance> {
  /** Makes these records the owner's, and saves them. If one is not valid, none is added. */
  async add(...records: Instance[]): Promise<void> {
    await sourceOf(this[PLAN].recordClass).connection.transaction(async () => {
      for (const record of records) if (!(await this.#children.add(record))) throw new RecordInvalidError(record);
    });
  }

  /** Takes these records from the owner. One that cannot be without an owner, or is `dependent`, is destroyed. */
  async delete(...records: Instance[]): Promise<void> {
    await sourceOf(this[PLAN].recordClass).connection.transaction(() => this.#children.remove(records));
  }

  /** As a query's. Through a join table, it deletes only the join table's rows. */
  override deleteAll(): Promise<number> {
    return this.#children.isShared ? this.#untieAll() : super.deleteAll();
  }

  /** As a query's. Through a join table, it destroys only the join table's rows. */
  override destroyAll(): Promise<number> {
    return this.#children.isShared ? this.#untieAll() : super.destroyAll();
  }

  /** The records' ids, with any change that has been assigned and not yet saved. */
  async ids(): Promise<IdOf<Instance>[]> {
    return (await this).flatMap((record) => (record.persisted ? [Reflect.get(record, "id") as IdOf<Instance>] : []));
  }

  #untieAll(): Promise<number> {
    return sourceOf(this[PLAN].recordClass).connection.transaction(async () => {
      const records = await this;
      await this.#children.remove(records);
      return records.length;
    });
  }

  get #children(): Children {
    return this[PLAN].ownership as Children;
  }
}

/** What `hasMany` gives: a collection, which has the scopes of its records' class. */
export type CollectionOf<Class extends RecordClass> = Collection<InstanceType<Class>> & Scopes<Class>;
