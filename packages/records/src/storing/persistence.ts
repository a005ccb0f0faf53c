import { forgetInputs, modelNameOf } from "@millrace/model";
import { ArgumentError } from "@millrace/support";
import { QueryError } from "../database/query-error.js";
import type { Row, Statement } from "../tables/source.js";
import type { TableInfo } from "../tables/table-info.js";
import { type Moment, runAround, runCallbacks, runEveryCallback } from "./callbacks.js";
import { deletedError, Refusal } from "./errors.js";
import { tellParts } from "./parts.js";
import {
  adopt,
  changesBetween,
  changesOf,
  fieldsOf,
  identityOf,
  normalized,
  type StoredModel,
  sourceFor,
  stateOf,
  whileBusy,
} from "./state.js";
import { explain } from "./validation.js";

const isTime = ({ attributes }: TableInfo, name: string): boolean => attributes.get(name)?.type === "datetime";

/** The new `updatedAt` is later than the last, so that two saves in a millisecond give two cache keys. */
function stampFor(record: StoredModel, info: TableInfo): Row {
  const name = ["updatedAt", "updated_at"].find((each) => isTime(info, each));
  if (name === undefined) return {};
  const last = stateOf(record).row?.[name];
  return { [name]: new Date(Math.max(Date.now(), last instanceof Date ? last.getTime() + 1 : 0)) };
}

export function assertSaved(record: StoredModel, method: string): void {
  if (stateOf(record).isDestroyed) throw deletedError(record);
  if (!stateOf(record).row)
    throw new ArgumentError(`${method} needs a ${modelNameOf(record).name} that has been saved.`);
}

/** After a rollback the record is as it was before the write, with its changes still to be saved. */
function restoreOnRollback(record: StoredModel): void {
  const state = stateOf(record);
  const { row, savedChanges, isDestroyed } = state;
  const { connection, info } = sourceFor(record);
  const fields = fieldsOf(record);
  const untouched = info.names.filter((name) => !(name in changesOf(record))).map((name) => [name, fields[name]]);
  connection.current!.afterRollback(() => {
    Object.assign(state, { row, savedChanges, isDestroyed });
    Object.assign(fields, Object.fromEntries(untouched));
    return runEveryCallback(record, "afterRollback");
  });
}

async function runBefore(record: StoredModel, moment: Moment): Promise<void> {
  await runCallbacks(record, moment);
  if (record.errors.hasAny) throw new Refusal("A callback added an error.");
}

/** By then the record may have been saved again, so its callbacks are shown the changes that they are about. */
function afterCommit(record: StoredModel, moment: Moment, changes = stateOf(record).savedChanges): void {
  const state = stateOf(record);
  sourceFor(record).connection.current!.afterCommit(async () => {
    const latest = state.savedChanges;
    state.savedChanges = changes;
    await runEveryCallback(record, moment).finally(() => {
      if (state.savedChanges === changes) state.savedChanges = latest;
    });
  });
}

function statementFor(record: StoredModel, values: Row): Statement {
  const { db, info } = sourceFor(record);
  const stamp = stampFor(record, info);
  if (stateOf(record).row)
    return db
      .update(info.table)
      .set({ ...stamp, ...values })
      .where(identityOf(record));
  const created = ["createdAt", "created_at"].find((name) => isTime(info, name));
  if (created) stamp[created] = Object.values(stamp)[0] ?? new Date();
  // A default that the record started with, and that was then cleared, must not come back.
  const cleared = info.names.filter((name) => !(name in values) && info.attributes.get(name)!.fallback !== null);
  return db
    .insert(info.table)
    .values({ ...Object.fromEntries(cleared.map((name) => [name, null])), ...stamp, ...values });
}

async function writeRow(record: StoredModel): Promise<void> {
  const state = stateOf(record);
  const { info } = sourceFor(record);
  const values = Object.fromEntries(Object.entries(changesOf(record)).map(([name, [, value]]) => [name, value]));
  state.savedChanges = {};
  if (state.row && Object.keys(values).length === 0) return;
  const rows = await statementFor(record, values)
    .returning()
    .then(undefined, (error: unknown) => {
      throw error instanceof QueryError && explain(record, error) ? new Refusal(error.message) : error;
    });
  const [row] = normalized(rows, info);
  if (!row) throw deletedError(record);
  // The row also holds what others have changed, which this save did not.
  const stamps = Object.keys(stampFor(record, info));
  const saved = Object.entries(changesBetween(state.row, row, info));
  state.savedChanges = Object.fromEntries(
    saved.filter(([name]) => !state.row || name in values || stamps.includes(name)),
  );
  adopt(record, row, info);
}

/** Writes a record that is valid, inside the caller's transaction. */
export function write(record: StoredModel): Promise<void> {
  return whileBusy(record, async () => {
    const verb = stateOf(record).row ? "Update" : "Create";
    restoreOnRollback(record);
    await runBefore(record, "beforeSave");
    const hasRun = await runAround(record, async () => {
      await runBefore(record, `before${verb}`);
      await tellParts(record, "beforeWrite");
      await writeRow(record);
      afterCommit(record, `after${verb}Commit`);
      await tellParts(record, "afterWrite");
      await runCallbacks(record, `after${verb}`);
    });
    if (!hasRun) throw new Refusal("An aroundSave callback did not save.");
    await runCallbacks(record, "afterSave");
  });
}

async function attempt(record: StoredModel, work: () => Promise<void>): Promise<boolean> {
  try {
    await sourceFor(record).connection.transaction(work);
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

export function save(record: StoredModel, validates: boolean): Promise<boolean> {
  return saveWith(record, validates, () => write(record));
}

/** Validates a record, and then runs `work`, which writes it, in a transaction. */
export async function saveWith(record: StoredModel, validates: boolean, work: () => Promise<void>): Promise<boolean> {
  if (stateOf(record).isDestroyed) throw deletedError(record);
  if (!validates) record.errors.clear();
  else if (!(await record.isValid())) return false;
  try {
    await whileBusy(record, () => tellParts(record, "prepare"));
    return await attempt(record, work);
  } finally {
    await whileBusy(record, () => tellParts(record, "abandon"));
  }
}

/** Deletes a record inside the caller's transaction. */
export function remove(record: StoredModel): Promise<void> {
  return whileBusy(record, async () => {
    const { db, info } = sourceFor(record);
    record.errors.clear();
    restoreOnRollback(record);
    await runBefore(record, "beforeDestroy");
    stateOf(record).isBeingDestroyed = true;
    await tellParts(record, "beforeDelete").finally(() => {
      stateOf(record).isBeingDestroyed = false;
    });
    const [row] = await db
      .delete(info.table)
      .where(identityOf(record))
      .returning()
      .then(undefined, (error: unknown) => {
        if (!(error instanceof QueryError) || error.violation !== "foreignKey") throw error;
        record.errors.add("base", "restrictDependentDestroy");
        throw new Refusal(error.message);
      });
    stateOf(record).isDestroyed = true;
    // Someone else has deleted it, and their callbacks have run.
    if (!row) return;
    stateOf(record).row = row;
    afterCommit(record, "afterDestroyCommit");
    await tellParts(record, "afterDelete");
    await runCallbacks(record, "afterDestroy");
  });
}

export async function destroy(record: StoredModel): Promise<boolean> {
  if (record.persisted) return attempt(record, () => remove(record));
  stateOf(record).isDestroyed = true;
  return true;
}

/** Reads the record's row afresh. With `locks`, no other transaction changes it until the caller's ends. */
export async function readRow(record: StoredModel, locks: boolean): Promise<Row | undefined> {
  const { db, info, connection } = sourceFor(record);
  const statement = db.select().from(info.table).where(identityOf(record));
  const needsLock = locks && connection.driver.dialect === "postgres";
  return normalized(await (needsLock ? statement.for("no key update") : statement), info)[0];
}

export async function reload(record: StoredModel, locks: boolean): Promise<void> {
  assertSaved(record, "reload");
  const row = await readRow(record, locks);
  if (!row) throw deletedError(record);
  adopt(record, row, sourceFor(record).info);
  Object.assign(stateOf(record), { batch: undefined, parents: undefined, savedChanges: undefined });
  forgetInputs(record);
  await tellParts(record, "reset");
}

/** Writes `values` and a new `updatedAt`, inside the caller's transaction. Tells whether the row is still there. */
export async function touch(record: StoredModel, values: Row = {}): Promise<boolean> {
  const { db, info } = sourceFor(record);
  const written = { ...values, ...stampFor(record, info) };
  if (Object.keys(written).length > 0) {
    restoreOnRollback(record);
    const [row] = await db.update(info.table).set(written).where(identityOf(record)).returning();
    if (!row) return false;
    const before = stateOf(record).row;
    adopt(record, row, info, Object.keys(written));
    // A record that is touched by its own save has that save's callbacks.
    if (!stateOf(record).isBusy)
      afterCommit(record, "afterUpdateCommit", changesBetween(before, stateOf(record).row!, info));
  }
  await whileBusy(record, () => tellParts(record, "afterTouch"));
  await runCallbacks(record, "afterTouch");
  return true;
}

/** The present time for each of these columns. */
export function timesFor(record: StoredModel, names: readonly string[]): Row {
  const { info } = sourceFor(record);
  const wrong = names.find((name) => info.column(name) && !isTime(info, name));
  if (wrong !== undefined) throw new ArgumentError(`touch sets a column that holds a Date, and "${wrong}" does not.`);
  return Object.fromEntries(names.map((name) => [name, new Date()]));
}
