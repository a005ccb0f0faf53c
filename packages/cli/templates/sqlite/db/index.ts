import { drizzle } from "drizzle-orm/libsql/sqlite3";
import { loadEnvFiles } from "millrace";
import { createDatabase, databaseUrl } from "millrace/records";

loadEnvFiles(".");

const url = databaseUrl({
  development: "file:storage/development.sqlite",
  test: "file:storage/test.sqlite",
  production: "file:storage/production.sqlite",
});

// The timeout lets a statement outside a transaction wait for another process's write.
export const db = drizzle({ connection: { url, timeout: 5000 } });
export const database = createDatabase(db);
export const { migrate: migrateDatabase, close: closeDatabase } = database;
