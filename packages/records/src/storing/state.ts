import { isDeepStrictEqual } from "node:util";
import { cast, Model } from "@millrace/model";
import type { SQL } from "drizzle-orm";
import { and, eq } from "drizzle-orm/sql";
import { type Row, type Source, sourceOf } from "../tables/source.js";
import type { TableInfo } from "../tables/table-info.js";

/** Something that hangs on a record and takes part in its life: an association or an attachment. */
export interface Part {
  /** Columns that are the part's own business, and stay out of JSON. */
  readonly ownColumns?: readonly string[];
  /** Takes what `assign` was given under the name of the part's getter. */
  assign?(value: unknown): void;
  /** Whether it has something that the record's next save must write. */
  readonly hasPending: boolean;
  /** Forgets that, as the record is reloaded. */
  reset(): void;
  validate?(): Promise<void>;
  /** Slow work, done before the transaction begins. */
  prepare?(): Promise<void>;
  /** Undoes `prepare` after a save that failed. */
  abandon?(): Promise<void>;
  beforeWrite?(): Promise<void>;
  afterWrite?(): Promise<void>;
  afterTouch?(): Promise<void>;
  beforeDelete?(): Promise<void>;
  afterDelete?(): Promise<void>;
}

/** Records that came from one query. An association loads for all of them at once. */
export interface Batch {
  readonly records: readonly StoredModel[];
  loads?: Map<string, unknown>;
}

export class RecordState {
  /** The row as the database last gave it, and `undefined` for a new record. */
  row: Row | undefined = undefined;
  isDestroyed = false;
  isBeingDestroyed = false;
  /** How many validations and writes it is in, so that records which hold each other do not go round for ever. */
  jobs = 0;
  savedChanges: Row | undefined = undefined;
  batch: Batch | undefined = undefined;
  parts: Map<string, Part> | undefined = undefined;
  /** The records that it is known to belong to, by foreign key. */
  parents: Map<string, StoredModel> | undefined = undefined;

  get isBusy(): boolean {
    return this.jobs > 0;
  }
}

declare const ROW: unique symbol;

let readState: (record: StoredModel) => RecordState;

/** A model that is kept in a table whose rows have the type `Columns`. */
export class StoredModel<Columns = unknown> extends Model {
  /** Only a type. */
  declare readonly [ROW]: Columns;
  readonly #state = new RecordState();

  static {
    readState = (record) => record.#state;
  }

  /** Takes what `params.expect` gives, or the app's own values. */
  constructor(values?: object) {
    // Assigning to an association needs the state, which does not exist until `super` returns.
    super();
    if (values !== undefined) this.assign(values);
  }
}

/** A class that extends `recordOf(table)`. */
export type RecordClass<Instance extends StoredModel = StoredModel> = new () => Instance;

/** The columns of a record, with their types. */
export type ColumnsOf<Instance extends StoredModel> = Instance[typeof ROW];

export const stateOf = (record: StoredModel): RecordState => readState(record);
export const fieldsOf = (record: StoredModel): Row => record as unknown as Row;
export const sourceFor = (record: StoredModel): Source => sourceOf(record.constructor);

/** A record gets its own copy of a value that can be changed in place, so that such a change is seen. */
function copyOf(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return new Date(value.getTime());
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (Array.isArray(value)) return value.map(copyOf);
  return Object.getPrototypeOf(value) === Object.prototype ? structuredClone(value) : value;
}

/** Makes the record hold the row's values, for `names` or for every column. */
export function adopt(record: StoredModel, row: Row, info: TableInfo, names: readonly string[] = info.names): void {
  const fields = fieldsOf(record);
  const state = stateOf(record);
  for (const name of names) fields[name] = copyOf(row[name]);
  state.row =
    names === info.names ? row : { ...state.row, ...Object.fromEntries(names.map((name) => [name, row[name]])) };
}

/** PostgreSQL adds seconds to a time, which would make an untouched form field look changed. */
export function normalized(rows: Row[], { attributes }: TableInfo): Row[] {
  for (const [name, { type }] of attributes) {
    if (type !== "time") continue;
    for (const row of rows) if (/^\d\d:\d\d:00$/.test(String(row[name]))) row[name] = cast("time", row[name]);
  }
  return rows;
}

export function instantiate<Instance extends StoredModel>(recordClass: RecordClass<Instance>, rows: Row[]): Instance[] {
  const { info } = sourceOf(recordClass);
  const records: Instance[] = [];
  const batch: Batch = { records };
  for (const row of normalized(rows, info)) {
    const record = new recordClass();
    adopt(record, row, info);
    stateOf(record).batch = batch;
    records.push(record);
  }
  return [...records];
}

/** Each changed column's old and new value. */
export function changesBetween(
  before: Row | undefined,
  after: Row,
  { names }: TableInfo,
): Record<string, [unknown, unknown]> {
  const pairs = names.map((name): [string, [unknown, unknown]] => [
    name,
    [before?.[name] ?? null, after[name] ?? null],
  ]);
  return Object.fromEntries(pairs.filter(([, [was, is]]) => was !== is && !isDeepStrictEqual(was, is)));
}

export function changesOf(record: StoredModel): Record<string, [unknown, unknown]> {
  return changesBetween(stateOf(record).row, fieldsOf(record), sourceFor(record).info);
}

/** The condition that finds a saved record's row. */
export function identityOf(record: StoredModel): SQL {
  const { info } = sourceFor(record);
  const { row } = stateOf(record);
  return and(...info.primaryKey.map((name) => eq(info.column(name), row![name])))!;
}

/** Runs `work` unless the record is in the middle of such work already. */
export async function unlessBusy(record: StoredModel, work: () => Promise<unknown>): Promise<void> {
  if (!stateOf(record).isBusy) await work();
}

export async function whileBusy<Result>(record: StoredModel, work: () => Promise<Result>): Promise<Result> {
  const state = stateOf(record);
  state.jobs++;
  try {
    return await work();
  } finally {
    state.jobs--;
  }
}
