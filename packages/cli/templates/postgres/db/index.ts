import { userInfo } from "node:os";
import { drizzle } from "drizzle-orm/node-postgres";
import { loadEnvFiles } from "millrace";
import pg from "pg";

loadEnvFiles(".");
pg.defaults.user ??= userInfo().username;

const MISSING_DATABASE = "3D000";

function databaseUrl(): URL {
  const { DATABASE_URL = "postgres://localhost/__DATABASE__", TEST_DATABASE_URL, NODE_ENV } = process.env;
  const url = new URL(DATABASE_URL);
  if (NODE_ENV !== "test") return url;
  url.pathname += "_test";
  return new URL(TEST_DATABASE_URL ?? url);
}

const pool = new pg.Pool({ connectionString: databaseUrl().href });

// Without a listener, a connection that drops while idle would end the process.
pool.on("error", (error) => console.error(`A database connection was lost: ${error.message}`));

export const db = drizzle(pool);

async function createDatabase(): Promise<void> {
  const client = new pg.Client(new URL(`/postgres${databaseUrl().search}`, databaseUrl()).href);
  await client.connect();
  await client.query(`create database ${pg.escapeIdentifier(databaseUrl().pathname.slice(1))}`);
  await client.end();
}

export async function migrateDatabase(): Promise<void> {
  const { migrate } = await import("drizzle-orm/node-postgres/migrator");
  await pool
    .query("select")
    .catch((error) => (error.code === MISSING_DATABASE ? createDatabase() : Promise.reject(error)));
  await migrate(db, { migrationsFolder: "db/migrations" });
}

export function closeDatabase(): Promise<void> {
  return pool.end();
}
