import type { Column, SQL, Table } from "drizzle-orm";
import { and, eq, inArray } from "drizzle-orm/sql";
import { isTable } from "drizzle-orm/table";
import { readBatches } from "../queries/batches.js";
import { planFor } from "../queries/plan.js";
import { RecordInvalidError } from "../storing/errors.js";
import { remove, save, write } from "../storing/persistence.js";
import { fieldsOf, type RecordClass, type StoredModel, sourceFor, stateOf } from "../storing/state.js";
import { type Statement, sourceOf } from "../tables/source.js";
import { TableInfo } from "../tables/table-info.js";
import { setParent } from "./belongs-to.js";
import { type Key, keyBetween } from "./keys.js";
import { needsWrite } from "./nested-attributes.js";

/** How an owner's records are tied to it: by their own column, or through a join table. */
export interface Tie {
  /** The owner's column that the tie refers to. */
  readonly ownerKey: string;
  /** The column that holds it. */
  readonly column: Column;
  /** Adds the table of `column` to a selection from the records' table. */
  join(statement: Statement): Statement;
  /** Finds the records of the owner with this key, without a join. */
  condition(key: unknown): SQL;
  /** Notes the owner on a record that was loaded for it. */
  loaded(record: StoredModel): void;
  /** Readies a record that will be tied. */
  claim(record: StoredModel): void;
  /** These write inside the caller's transaction. */
  tie(record: StoredModel): Promise<void>;
  untie(record: StoredModel, destroys: boolean): Promise<void>;
  /** Unties every record, without reading them. */
  untieAll(deletes: boolean): Promise<void>;
}

export function directTie(owner: StoredModel, target: RecordClass, foreignKey: string | undefined): Tie {
  const { db, info } = sourceOf(target);
  const key = keyBetween(info, sourceFor(owner).info, foreignKey, "foreignKey");
  const column = info.column(key.child);
  return {
    ownerKey: key.parent,
    column,
    join: (statement) => statement,
    condition: (value) => eq(column, value),
    loaded(record) {
      stateOf(record).parents ??= new Map();
      stateOf(record).parents!.set(key.child, owner);
    },
    claim: (record) => setParent(record, key, owner),
    async tie(record) {
      const before = fieldsOf(record)[key.child];
      setParent(record, key, owner);
      sourceOf(target).connection.current!.afterRollback(() => record.assign({ [key.child]: before }));
      if (needsWrite(record)) await write(record);
    },
    async untie(record, destroys) {
      if (destroys || column.notNull) return remove(record);
      setParent(record, key, null);
      await write(record);
    },
    async untieAll(deletes) {
      const statement = deletes ? db.delete(info.table) : db.update(info.table).set({ [key.child]: null });
      await statement.where(eq(column, fieldsOf(owner)[key.parent]));
    },
  };
}

export interface JoinOptions {
  readonly through?: Table | RecordClass | undefined;
  readonly foreignKey?: string | undefined;
  readonly associationForeignKey?: string | undefined;
}

/** Where `through` is a class, its rows are written as records, with their validations and callbacks. */
export function joinedTie(owner: StoredModel, target: RecordClass, options: JoinOptions): Tie {
  const { db, info } = sourceOf(target);
  const joinClass = isTable(options.through) ? undefined : options.through;
  const join = joinClass ? sourceOf(joinClass).info : TableInfo.of(options.through as Table);
  const near = keyBetween(join, sourceFor(owner).info, options.foreignKey, "foreignKey", options.associationForeignKey);
  const far = keyBetween(join, info, options.associationForeignKey, "associationForeignKey", near.child);
  const [column, farColumn] = [join.column(near.child), join.column(far.child)];
  const keyOf = (record: StoredModel, key: Key): unknown => fieldsOf(record)[key.parent];
  const rowsFor = (record?: StoredModel): SQL =>
    and(eq(column, keyOf(owner, near)), record && eq(farColumn, keyOf(record, far)))!;

  async function removeRows(condition: SQL, withCallbacks: boolean): Promise<void> {
    if (!joinClass || !withCallbacks) return void (await db.delete(join.table).where(condition));
    for await (const rows of readBatches({ ...planFor(joinClass), conditions: [condition] }, 1000)) {
      for (const row of rows) await remove(row);
    }
  }

  return {
    ownerKey: near.parent,
    column,
    join: (statement) => statement.innerJoin(join.table, eq(farColumn, info.column(far.parent))),
    condition: (value) =>
      inArray(info.column(far.parent), db.select({ key: farColumn }).from(join.table).where(eq(column, value))),
    loaded() {},
    claim() {},
    async tie(record) {
      if (needsWrite(record)) await write(record);
      if ((await db.select({ key: column }).from(join.table).where(rowsFor(record)).limit(1)).length > 0) return;
      const values = { [near.child]: keyOf(owner, near), [far.child]: keyOf(record, far) };
      if (!joinClass) return void (await db.insert(join.table).values(values).onConflictDoNothing());
      const row = new joinClass();
      setParent(row, near, owner);
      setParent(row, far, record);
      if (!(await save(row, true))) throw new RecordInvalidError(row);
    },
    untie: (record) => removeRows(rowsFor(record), true),
    untieAll: (deletes) => removeRows(rowsFor(), !deletes),
  };
}
