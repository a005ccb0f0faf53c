import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, MillraceError, toError } from "@millrace/support";
import type { Connection } from "./connection.js";
import type { Link } from "./driver.js";
import { QueryError } from "./query-error.js";

/** A migration could not be read or applied. The database is as it was before that migration. */
export class MigrationError extends MillraceError {}

interface Migration {
  readonly tag: string;
  /** When drizzle-kit wrote it. The database knows a migration by this, so an edit does not make it run again. */
  readonly when: number;
  readonly hash: string;
  readonly text: string;
}

function read(file: string): string {
  try {
    return decodeText(readFileSync(file));
  } catch (cause) {
    throw new MigrationError(`${file} cannot be read: ${toError(cause).message}`, { cause });
  }
}

function readJournal(file: string): Pick<Migration, "tag" | "when">[] {
  const text = read(file);
  try {
    const entries: Migration[] = JSON.parse(text).entries;
    if (entries.every(({ tag, when }) => typeof tag === "string" && Number.isSafeInteger(when))) return entries;
    throw new Error("an entry lacks its tag or its time");
  } catch (cause) {
    const problem = /^[<=>]{7}/m.test(text) ? "it holds a merge conflict. Keep both entries" : toError(cause).message;
    throw new MigrationError(`${file} is not a journal of migrations: ${problem}.`, { cause });
  }
}

function readMigrations(folder: string): Migration[] {
  return readJournal(join(folder, "meta", "_journal.json")).map(({ tag, when }) => {
    const text = read(join(folder, `${tag}.sql`));
    return { tag, when, text, hash: createHash("sha256").update(text).digest("hex") };
  });
}

/**
 * Each row accounts for one migration. Time and content together match first; then the time alone, for a file that
 * was edited; then the content alone, for one that was generated again after a merge.
 */
function notAmong(rows: readonly Record<string, unknown>[], migrations: readonly Migration[]): Migration[] {
  const unclaimed = new Set(rows);
  let pending = [...migrations];
  for (const [byTime, byContent] of [
    [true, true],
    [true, false],
    [false, true],
  ]) {
    pending = pending.filter(({ when, hash }) => {
      for (const row of unclaimed) {
        if ((!byTime || Number(row.created_at) === when) && (!byContent || row.hash === hash))
          return !unclaimed.delete(row);
      }
      return true;
    });
  }
  return pending;
}

export async function pendingMigrations({ driver }: Connection, folder: string): Promise<string[]> {
  const migrations = readMigrations(folder);
  return migrations.length === 0 ? [] : notAmong(await driver.appliedMigrations(), migrations).map(({ tag }) => tag);
}

async function apply(link: Link, { tag, text, hash, when }: Migration, table: string): Promise<void> {
  const statements = text.split("--> statement-breakpoint").filter((statement) => statement.trim() !== "");
  for (const statement of [...statements, `insert into ${table} (hash, created_at) values ('${hash}', ${when})`]) {
    await link.script(statement).catch((thrown: unknown) => {
      const cause = new QueryError(thrown, statement.trim(), []);
      throw new MigrationError(`The migration ${tag} failed, and was undone: ${cause.message}`, { cause });
    });
  }
}

/** Applies each migration in a transaction of its own, having asked under the lock whether it is still pending. */
export async function migrate(connection: Connection, folder: string): Promise<string[]> {
  const migrations = readMigrations(folder);
  const table = connection.driver.migrationsTable;
  await connection.driver.prepare();
  const applied: string[] = [];
  for (;;) {
    const tag = await connection.exclusively(async (link) => {
      const [next] = notAmong(await link.rows(`select hash, created_at from ${table}`), migrations);
      if (next) await apply(link, next, table);
      return next?.tag;
    });
    if (tag === undefined) return applied;
    applied.push(tag);
  }
}
