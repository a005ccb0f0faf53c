import { setTimeout as sleep } from "node:timers/promises";
import type { Client, InStatement, Transaction, TransactionMode } from "@libsql/client";
import { committing, type Driver, type Link, quoted, type Send } from "./driver.js";
import { LONGEST_WAIT_MS, waitedTooLong } from "./turns.js";

const MIGRATIONS = "__drizzle_migrations";
const LONGEST_MIGRATION_WAIT_MS = 600_000;
const LONGEST_PAUSE_MS = 25;
const CHANGES_ROWS = /^\s*(?:with\b.*\b)?(?:insert|update|delete|replace)\b/is;

type Statement = Exclude<InStatement, string>;

const valuesOf = ({ args = [] }: Statement): unknown[] => Object.values(args);
const isBusy = (error: unknown): boolean => (error as { code?: string }).code === "SQLITE_BUSY";

/** Tries again while another process holds the lock, and lets the event loop turn meanwhile. */
async function whenFree<Result>(longestMs: number, attempt: () => Promise<Result>): Promise<Result> {
  const deadline = performance.now() + longestMs;
  for (let pause = 1; performance.now() < deadline; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (!isBusy(error)) throw error;
      await sleep(pause);
    }
  }
  throw waitedTooLong();
}

function linkTo(transaction: Transaction, release: () => Promise<void> | void): Link {
  return {
    target: transaction,
    script: (text) => transaction.executeMultiple(text),
    rows: async (text) => (await transaction.execute(text)).rows,
    async commit() {
      // Through `commit` a failure would free the connection before its settings are put back.
      await transaction.executeMultiple("commit");
      await release();
    },
    async rollback() {
      await release();
    },
  };
}

/** SQLite's own wait for a lock stops the whole process, so it is off while the lock is asked for. */
async function beginLocally(client: Client, checksKeys: boolean): Promise<Link> {
  const transaction = await client.transaction("deferred");
  const [{ timeout } = { timeout: 0 }] = (await transaction.execute("pragma busy_timeout")).rows;
  const patience = `pragma busy_timeout = ${Number(timeout)};`;
  // The pool lends the connection that it got last, so the settings reach the one that has just been freed.
  const restore = (): Promise<void> => {
    transaction.close();
    return client.closed ? Promise.resolve() : client.executeMultiple(`${patience} pragma foreign_keys = on`);
  };
  try {
    const keys = checksKeys ? "" : "pragma foreign_keys = off;";
    await transaction.executeMultiple(`rollback; ${keys} pragma busy_timeout = 0; begin immediate; ${patience}`);
  } catch (error) {
    await restore();
    throw error;
  }
  return linkTo(transaction, checksKeys ? () => transaction.close() : restore);
}

export function sqliteDriver(pool: object): Driver {
  const client = pool as Client;
  const isLocal = client.protocol === "file";
  const begin = async (checksKeys: boolean): Promise<Link> => {
    if (isLocal) return beginLocally(client, checksKeys);
    const transaction = await client.transaction("write");
    return linkTo(transaction, () => transaction.close());
  };
  const alone = async <Result>(run: (target: Transaction) => Promise<Result>): Promise<Result> => {
    const link = await whenFree(LONGEST_WAIT_MS, () => begin(true));
    return committing(link, () => run(link.target as Transaction));
  };
  // A lone write gets a transaction too, so that it waits for another process in the same way.
  const patient = {
    execute: (statement: Statement) =>
      CHANGES_ROWS.test(statement.sql) ? alone((target) => target.execute(statement)) : client.execute(statement),
    batch: (statements: Statement[]) => alone((target) => target.batch(statements)),
    migrate: (statements: Statement[]) => client.migrate(statements),
  };
  const sendAll = (send: Send, statements: Statement[], run: (target: Client) => Promise<unknown>): Promise<unknown> =>
    send(`batch: ${statements.map(({ sql }) => sql).join("; ")}`, statements.flatMap(valuesOf), run);

  return {
    dialect: "sqlite",
    pool: isLocal ? patient : client,
    migrationsTable: MIGRATIONS,
    clientFor: (send) => ({
      execute: (statement: Statement) =>
        send(statement.sql, valuesOf(statement), (target: Client) => target.execute(statement)),
      batch: (statements: Statement[], mode?: TransactionMode) =>
        sendAll(send, statements, (target) => target.batch(statements, mode)),
      migrate: (statements: Statement[]) => sendAll(send, statements, (target) => target.migrate(statements)),
    }),
    begin: () => whenFree(LONGEST_WAIT_MS, () => begin(true)),
    async beginMigration() {
      // To alter a table drizzle-kit copies and drops it, which with foreign keys on would delete its children.
      const link = await whenFree(LONGEST_MIGRATION_WAIT_MS, () => begin(false));
      const table = `create table if not exists ${MIGRATIONS} (id serial primary key, hash text not null, created_at numeric)`;
      await link.script(table).catch((error: unknown) => link.rollback().then(() => Promise.reject(error)));
      return link;
    },
    async prepare() {
      if (isLocal) await whenFree(LONGEST_MIGRATION_WAIT_MS, () => client.executeMultiple("pragma journal_mode = wal"));
    },
    async appliedMigrations() {
      const { rows } = await client.execute(`select 1 from sqlite_master where name = '${MIGRATIONS}'`);
      return rows.length === 0 ? [] : (await client.execute(`select hash, created_at from ${MIGRATIONS}`)).rows;
    },
    async empty(link) {
      const tables = await link.rows(
        "select name from pragma_table_list where schema = 'main' and type = 'table' and name not glob 'sqlite_*'",
      );
      for (const { name } of tables) if (name !== MIGRATIONS) await link.script(`delete from ${quoted(name)}`);
    },
    close: async () => client.close(),
  };
}
