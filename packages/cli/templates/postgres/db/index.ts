import { drizzle } from "drizzle-orm/node-postgres";
import { loadEnvFiles } from "millrace";
import { createDatabase, databaseUrl } from "millrace/records";

loadEnvFiles(".");

const connectionString = databaseUrl({
  development: "postgres://localhost/__DATABASE___development",
  test: "postgres://localhost/__DATABASE___test",
  production: "postgres://localhost/__DATABASE___production",
});

export const db = drizzle({ connection: { connectionString, connectionTimeoutMillis: 10_000, keepAlive: true } });
export const database = createDatabase(db);
export const { migrate: migrateDatabase, close: closeDatabase } = database;
