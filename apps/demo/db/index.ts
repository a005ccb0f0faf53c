import { drizzle } from "drizzle-orm/libsql/sqlite3";
import { loadEnvFiles } from "millrace";
import { createDatabase, databaseUrl } from "millrace/records";

loadEnvFiles(".");

// The demo shows the same posts in development and in production.
const url = databaseUrl({
  development: "file:storage/app.sqlite",
  test: "file:storage/test.sqlite",
  production: "file:storage/app.sqlite",
});

// Writes wait their turn without it. The timeout is for the rare read that meets another process's lock.
export const db = drizzle({ connection: { url, timeout: 5000 } });
export const database = createDatabase(db);
export const { migrate: migrateDatabase, close: closeDatabase } = database;
