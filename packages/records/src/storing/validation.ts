import type { SQL, Table } from "drizzle-orm";
import { and, eq, not, sql } from "drizzle-orm/sql";
import type { QueryError } from "../database/query-error.js";
import type { Source } from "../tables/source.js";
import type { TableInfo } from "../tables/table-info.js";
import { changesOf, fieldsOf, identityOf, type StoredModel, sourceFor, stateOf } from "./state.js";

/** PostgreSQL's codes for a value that its column, or an index on that, cannot hold. */
const UNFIT_VALUE = /^(?:22|54000)/;

async function exists({ db }: Source, table: Table, condition: SQL | undefined): Promise<boolean> {
  return (await db.select({ one: sql`1` }).from(table).where(condition).limit(1)).length > 0;
}

/** Of a name that is unique within its parent, the name is what a person can change. */
function blamed(names: readonly string[], { references }: TableInfo): string {
  return names.findLast((name) => !references.some((reference) => reference.name === name)) ?? names.at(-1) ?? "base";
}

export async function checkParents(record: StoredModel): Promise<void> {
  const source = sourceFor(record);
  const { row, parents } = stateOf(record);
  const changes = changesOf(record);
  for (const { name, target } of source.info.references) {
    const value = fieldsOf(record)[name] ?? null;
    const { notNull, hasDefault } = source.info.column(name);
    const awaitsParent = value === null && parents?.has(name) && !parents.get(name)!.persisted;
    if (awaitsParent || record.errors.has(name) || (row && !(name in changes))) continue;
    const isMissing =
      value === null ? notNull && !hasDefault : !(await exists(source, target.table, eq(target, value)));
    if (isMissing) record.errors.add(name, "required");
  }
}

async function checkUniqueness(record: StoredModel): Promise<void> {
  const source = sourceFor(record);
  const { info } = source;
  const fields = fieldsOf(record);
  const changes = changesOf(record);
  const { parents } = stateOf(record);
  for (const { names, isPlain } of info.uniques) {
    if (!isPlain || !names.some((name) => name in changes)) continue;
    if (names.some((name) => (fields[name] ?? null) === null || record.errors.has(name))) continue;
    // The parent's save may be about to remove the record that this one would clash with.
    if (names.some((name) => parents?.has(name) && stateOf(parents.get(name)!).isBusy)) continue;
    const isOther = stateOf(record).row && not(identityOf(record));
    const isSame = and(...names.map((name) => eq(info.column(name), fields[name])), isOther);
    if (await exists(source, info.table, isSame)) record.errors.add(blamed(names, info), "taken");
  }
}

/** What the table asks of the values that have changed. */
function checkValues(record: StoredModel): void {
  const { info } = sourceFor(record);
  for (const [name, [, value]] of Object.entries(changesOf(record))) {
    if (typeof value !== "string" || record.errors.has(name)) continue;
    const { length } = info.column(name) as { length?: number };
    if (value.includes("\0")) record.errors.add(name, "invalid");
    else if (length && value.length > length && [...value].length > length)
      record.errors.add(name, "tooLong", { count: length });
  }
}

/** Finds before a save what the table's constraints would refuse, so that a form shows all its errors at once. */
export async function checkConstraints(record: StoredModel): Promise<void> {
  checkValues(record);
  await checkParents(record);
  await checkUniqueness(record);
}

/** Turns a constraint's refusal into an error on the record, and tells whether it was one that a form can show. */
export function explain(record: StoredModel, { violation, columns, constraint, code }: QueryError): boolean {
  const { info } = sourceFor(record);
  const named = columns.flatMap((column) => info.nameFor(column) ?? []);
  if (violation === "unique") {
    const known = info.uniques.find((each) => constraint !== undefined && each.constraint === constraint);
    record.errors.add(blamed(known?.names ?? named, info), "taken");
  } else if (violation === "notNull" && named[0]) record.errors.add(named[0], "blank");
  else if (violation === "foreignKey") record.errors.add(named[0] ?? blamedParent(record), "required");
  else if (violation === "check" || UNFIT_VALUE.test(code ?? "")) record.errors.add("base", "invalid");
  else return false;
  return true;
}

/** SQLite does not say which key failed. */
function blamedParent(record: StoredModel): string {
  const changes = changesOf(record);
  return sourceFor(record).info.references.find(({ name }) => name in changes)?.name ?? "base";
}
