import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { defineService, type Service, type ServiceHost } from "@millrace/app";
import { assertKnownOptions, MillraceError, toError } from "@millrace/support";
import { connectionOf, type DrizzleDatabase } from "./database/drizzle.js";
import { migrate, pendingMigrations } from "./database/migrations.js";
import { paginate } from "./pagination-helper.js";

/** The settings of `createDatabase`. */
export interface DatabaseOptions {
  /** The folder that drizzle-kit writes to, from the working directory. Default: `"db/migrations"`. */
  readonly migrations?: string;
}

/** An app's database, for `services`. Its functions work when they are taken off it. */
export interface Database extends Service {
  /** Applies the pending migrations, and gives their names. Any number of processes may call it at once. */
  readonly migrate: () => Promise<string[]>;
  /** The names of the migrations that have not been applied. */
  readonly pendingMigrations: () => Promise<string[]>;
  /** Deletes every row of every table, as between tests. It refuses unless `NODE_ENV` is `test`. */
  readonly truncateAll: () => Promise<void>;
  /** Closes the connections. Closing the app does so too. */
  readonly close: () => Promise<void>;
}

const OPTIONS: ReadonlySet<string> = new Set(["migrations"]);

async function warnOfPending({ env, logger }: ServiceHost, list: () => Promise<string[]>): Promise<void> {
  try {
    const pending = await list();
    if (pending.length === 0) return;
    const command = env === "production" ? "node dist/db/migrate.js" : "npm run db:migrate";
    logger.warn(`Migrations are pending: ${pending.join(", ")}. Run "${command}".`);
  } catch (error) {
    logger.warn(`Whether migrations are pending is not known: ${toError(error).message}`);
  }
}

/**
 * Takes charge of a Drizzle database: its statements join the transaction around them, are logged, and fail
 * without their values.
 *
 * @example
 * export const database = createDatabase(db);
 * export default createApp({ routes, services: [database] });
 */
export function createDatabase(db: DrizzleDatabase, options: DatabaseOptions = {}): Database {
  assertKnownOptions(options, OPTIONS, "createDatabase");
  const connection = connectionOf(db);
  const { driver } = connection;
  const folder = resolve(options.migrations ?? join("db", "migrations"));
  const database: Omit<Database, "serviceName"> = {
    migrate: () => migrate(connection, folder),
    pendingMigrations: () => pendingMigrations(connection, folder),
    async truncateAll() {
      if (process.env.NODE_ENV !== "test") throw new MillraceError('truncateAll runs only when NODE_ENV is "test".');
      await connection.exclusively((link) => driver.empty(link));
    },
    close: () => driver.close(),
  };
  return defineService("database", database, {
    helpers: { paginate },
    attach(host) {
      connection.host = host;
      return {
        start: () => (existsSync(folder) ? warnOfPending(host, database.pendingMigrations) : undefined),
        logFields(request) {
          const { queries, durationMs } = connection.usageOf(request);
          return queries === 0 ? undefined : { queries, queryMs: Math.round(durationMs * 10) / 10 };
        },
        close: database.close,
      };
    },
  });
}
