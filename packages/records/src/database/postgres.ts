import { ArgumentError, assertKnownOptions, describeValue, MillraceError } from "@millrace/support";
import type { Pool, PoolClient, PoolConfig, QueryConfig, QueryResult } from "pg";
import { type Driver, type Link, quoted, type TransactionConfig } from "./driver.js";

const MIGRATIONS = "drizzle.__drizzle_migrations";
/** Any number will do, as long as every release uses the same one. */
const MIGRATION_LOCK = 7_306_640_215;
const MISSING_DATABASE = "3D000";
const MISSING_TABLE = "42P01";
/** The codes for a database that another machine has just made. */
const MADE_ALREADY: ReadonlySet<unknown> = new Set(["42P04", "23505"]);
const SETTINGS: ReadonlySet<string> = new Set(["isolationLevel", "accessMode", "deferrable"]);
const MODE = /^(?:isolation level (?:read (?:un)?committed|repeatable read|serializable)|read (?:only|write))$/;

const codeOf = (error: unknown): unknown => (error as { code?: unknown }).code;
const ignore = (): void => {};

export function modesOf(config: TransactionConfig = {}): string {
  assertKnownOptions(config, SETTINGS, "transaction");
  const { isolationLevel, accessMode, deferrable } = config;
  const modes = [isolationLevel && `isolation level ${isolationLevel}`, accessMode].flatMap((mode) => mode ?? []);
  const unknown = modes.find((mode) => !MODE.test(mode));
  if (unknown !== undefined) throw new ArgumentError(`A transaction has no mode ${describeValue(unknown)}.`);
  return [...modes, ...(deferrable ? ["deferrable"] : [])].join(" ");
}

async function begin(pool: Pool, opening: string): Promise<Link> {
  const client = await pool.connect();
  // Without a listener, losing the connection between two statements would end the process. The next one fails instead.
  client.on("error", ignore);
  const release = (isBroken: boolean): void => {
    if (!isBroken) client.off("error", ignore);
    client.release(isBroken);
  };
  // pg wants one statement at a time on a connection.
  let last: Promise<unknown> = Promise.resolve();
  const query = (config: QueryConfig | string, values?: unknown[]): Promise<QueryResult> => {
    const result = last.then(() => client.query(config, values));
    last = result.catch(ignore);
    return result;
  };
  const link: Link = {
    target: { query },
    script: async (text) => void (await query(text)),
    rows: async (text) => (await query(text)).rows,
    async commit() {
      // After a failed statement, PostgreSQL answers a commit with a rollback and no error.
      if ((await query("commit")).command !== "COMMIT") {
        throw new MillraceError(
          "The transaction was rolled back, because a statement in it failed. To go on after a failure, put that statement in a transaction of its own",
        );
      }
      release(false);
    },
    rollback: () =>
      query("rollback").then(
        () => release(false),
        () => release(true),
      ),
  };
  await link.script(opening).catch((error: unknown) => link.rollback().then(() => Promise.reject(error)));
  return link;
}

async function createMissingDatabase(pool: Pool): Promise<void> {
  const { options } = pool;
  const url = options.connectionString === undefined ? undefined : new URL(options.connectionString);
  const name = url ? decodeURI(url.pathname.slice(1)) : options.database;
  if (url) url.pathname = "/postgres";
  const config = { ...options, password: options.password, connectionString: url?.href, database: "postgres" };
  const server = new (pool.constructor as new (config: PoolConfig) => Pool)(config).on("error", ignore);
  try {
    await server.query(`create database ${quoted(name)}`);
  } catch (error) {
    if (!MADE_ALREADY.has(codeOf(error))) throw error;
  } finally {
    await server.end();
  }
}

export function postgresDriver(given: object, onLost: (error: Error) => void): Driver {
  const pool = given as Pool;
  // The error holds the whole client, its password too.
  pool.on("error", ({ message }) => pool.ending || onLost(new MillraceError(message)));
  return {
    dialect: "postgres",
    pool,
    migrationsTable: MIGRATIONS,
    clientFor: (send) => ({
      query: (config: QueryConfig, values: unknown[] = []) =>
        send(config.text, values, (target: PoolClient) => target.query(config, values)),
    }),
    begin: (config) => begin(pool, `begin ${modesOf(config)}`),
    beginMigration: () =>
      begin(
        pool,
        `begin isolation level read committed;
        select pg_advisory_xact_lock(${MIGRATION_LOCK});
        do $$ begin
          if to_regclass('${MIGRATIONS}') is null then
            create schema if not exists drizzle;
            create table if not exists ${MIGRATIONS} (id serial primary key, hash text not null, created_at bigint);
          end if;
        end $$`,
      ),
    async prepare() {
      await pool.query("select").catch((error: unknown) => {
        return codeOf(error) === MISSING_DATABASE ? createMissingDatabase(pool) : Promise.reject(error);
      });
    },
    appliedMigrations: () =>
      pool.query(`select hash, created_at from ${MIGRATIONS}`).then(
        ({ rows }) => rows,
        (error: unknown) =>
          codeOf(error) === MISSING_DATABASE || codeOf(error) === MISSING_TABLE ? [] : Promise.reject(error),
      ),
    async empty(link) {
      const tables = await link.rows("select tablename as name from pg_tables where schemaname = current_schema()");
      if (tables.length > 0) await link.script(`truncate ${tables.map(({ name }) => quoted(name)).join(", ")} cascade`);
    },
    close: async () => (pool.ending ? undefined : pool.end()),
  };
}
