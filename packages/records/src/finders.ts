import { RecordMacros } from "./macros.js";
import type { Conditions } from "./queries/conditions.js";
import type { Ordering } from "./queries/ordering.js";
import type { Page, PaginateOptions } from "./queries/page.js";
import { planFor } from "./queries/plan.js";
import { type Assignments, type BatchOptions, Query } from "./queries/query.js";
import { type QueryOf, queryWithScopes } from "./queries/scopes.js";
import type { ColumnsOf, RecordClass } from "./storing/state.js";
import type { ValuesFor } from "./storing/values.js";
import { sourceOf } from "./tables/source.js";
import { findByToken } from "./tokens.js";

function everyRecordOf<Class extends RecordClass>(recordClass: Class): QueryOf<Class> {
  return queryWithScopes(Query, planFor(recordClass)) as QueryOf<Class>;
}

/** The static methods that find, make and change a class's records. Most are short for `all()` and a query's own. */
export class RecordFinders<Columns> extends RecordMacros<Columns> {
  /** A query for every record. */
  static all<Class extends RecordClass>(this: Class): QueryOf<Class> {
    return everyRecordOf(this);
  }

  /** The records that meet the conditions. */
  static where<Class extends RecordClass>(this: Class, conditions: Conditions<InstanceType<Class>>): QueryOf<Class> {
    return everyRecordOf(this).where(conditions);
  }

  /** The records that do not meet the conditions. */
  static whereNot<Class extends RecordClass>(this: Class, conditions: Conditions<InstanceType<Class>>): QueryOf<Class> {
    return everyRecordOf(this).whereNot(conditions);
  }

  /** The records, sorted by these terms. */
  static order<Class extends RecordClass>(this: Class, ...terms: Ordering<InstanceType<Class>>[]): QueryOf<Class> {
    return everyRecordOf(this).order(...terms);
  }

  /** This many records at most. */
  static limit<Class extends RecordClass>(this: Class, count: number): QueryOf<Class> {
    return everyRecordOf(this).limit(count);
  }

  /** The records after this many. */
  static offset<Class extends RecordClass>(this: Class, count: number): QueryOf<Class> {
    return everyRecordOf(this).offset(count);
  }

  /** The record with this id, which may come straight from `params`. Anything else is a 404. */
  static find<Class extends RecordClass>(this: Class, id: unknown): Promise<InstanceType<Class>> {
    return everyRecordOf(this).find(id);
  }

  /** The first record that meets the conditions, if any does. */
  static findBy<Class extends RecordClass>(
    this: Class,
    conditions: Conditions<InstanceType<Class>>,
  ): Promise<InstanceType<Class> | undefined> {
    return everyRecordOf(this).findBy(conditions);
  }

  /** As `findBy`, but no such record is a 404. */
  static findByOrThrow<Class extends RecordClass>(
    this: Class,
    conditions: Conditions<InstanceType<Class>>,
  ): Promise<InstanceType<Class>> {
    return everyRecordOf(this).findByOrThrow(conditions);
  }

  /** The record with the lowest id, if there is one. */
  static first<Class extends RecordClass>(this: Class): Promise<InstanceType<Class> | undefined> {
    return everyRecordOf(this).first();
  }

  /** The record with the highest id, if there is one. */
  static last<Class extends RecordClass>(this: Class): Promise<InstanceType<Class> | undefined> {
    return everyRecordOf(this).last();
  }

  /** How many records there are. */
  static count<Class extends RecordClass>(this: Class): Promise<number> {
    return everyRecordOf(this).count();
  }

  /** Whether there is any record, or any that meets the conditions. */
  static exists<Class extends RecordClass>(
    this: Class,
    ...conditions: [] | [Conditions<InstanceType<Class>>]
  ): Promise<boolean> {
    return everyRecordOf(this).exists(...conditions);
  }

  /** One column's values. `all().pluck` takes several columns. */
  static pluck<Class extends RecordClass, Name extends keyof ColumnsOf<InstanceType<Class>>>(
    this: Class,
    name: Name,
  ): Promise<ColumnsOf<InstanceType<Class>>[Name][]> {
    return everyRecordOf(this).pluck(name);
  }

  /** One page of the records. */
  static paginate<Class extends RecordClass>(
    this: Class,
    options?: PaginateOptions,
  ): Promise<Page<InstanceType<Class>>> {
    return everyRecordOf(this).paginate(options);
  }

  /** Every record, read in batches. */
  static findEach<Class extends RecordClass>(this: Class, options?: BatchOptions): AsyncIterable<InstanceType<Class>> {
    return everyRecordOf(this).findEach(options);
  }

  /** Makes a record and saves it. If it is not valid, it is not `persisted`, and has `errors`. */
  static create<Class extends RecordClass, Given extends object>(
    this: Class,
    values?: ValuesFor<InstanceType<Class>, Given>,
  ): Promise<InstanceType<Class>> {
    return everyRecordOf(this).create(values);
  }

  /** As `create`, but a record that is not valid is a `RecordInvalidError`. */
  static createOrThrow<Class extends RecordClass, Given extends object>(
    this: Class,
    values?: ValuesFor<InstanceType<Class>, Given>,
  ): Promise<InstanceType<Class>> {
    return everyRecordOf(this).createOrThrow(values);
  }

  /** The record with these values, or a new one with them and `others`. */
  static findOrCreateBy<Class extends RecordClass, Given extends object>(
    this: Class,
    values: Partial<ColumnsOf<InstanceType<Class>>>,
    others?: ValuesFor<InstanceType<Class>, Given>,
  ): Promise<InstanceType<Class>> {
    return everyRecordOf(this).findOrCreateBy(values, others);
  }

  /** The record with these values, or a new one with them that is not saved. */
  static findOrInitializeBy<Class extends RecordClass>(
    this: Class,
    values: Partial<ColumnsOf<InstanceType<Class>>>,
  ): Promise<InstanceType<Class>> {
    return everyRecordOf(this).findOrInitializeBy(values);
  }

  /** Changes every row in one statement, with no validation or callback. */
  static updateAll<Class extends RecordClass>(this: Class, values: Assignments<InstanceType<Class>>): Promise<number> {
    return everyRecordOf(this).updateAll(values);
  }

  /** Deletes every row in one statement, with no callback. */
  static deleteAll<Class extends RecordClass>(this: Class): Promise<number> {
    return everyRecordOf(this).deleteAll();
  }

  /** Destroys every record, with its callbacks. */
  static destroyAll<Class extends RecordClass>(this: Class): Promise<number> {
    return everyRecordOf(this).destroyAll();
  }

  /** The record that `generateTokenFor` made this token for, unless the token has expired or its state has changed. */
  static findByTokenFor<Class extends RecordClass>(
    this: Class,
    purpose: string,
    token: unknown,
  ): Promise<InstanceType<Class> | undefined> {
    return findByToken(this, purpose, token) as Promise<InstanceType<Class> | undefined>;
  }

  /**
   * Runs `work` in a transaction, which every statement that it makes joins. If it throws, all of them are undone.
   * `db.transaction` does the same.
   */
  static transaction<Result>(work: () => Result | PromiseLike<Result>): Promise<Result> {
    return sourceOf(this).connection.transaction(() => work());
  }
}
