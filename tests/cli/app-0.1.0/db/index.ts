import { mkdirSync } from "node:fs";
import { createClient } from "@libsql/client/sqlite3";
import { drizzle } from "drizzle-orm/libsql/sqlite3";
import { loadEnvFiles } from "millrace";

loadEnvFiles(".");
mkdirSync("storage", { recursive: true });

const { DATABASE_URL = "file:storage/app.sqlite", TEST_DATABASE_URL = "file:storage/test.sqlite" } = process.env;

// The timeout lets a write wait for another process's. Within one process, do not let transactions overlap.
const client = createClient({ url: process.env.NODE_ENV === "test" ? TEST_DATABASE_URL : DATABASE_URL, timeout: 5000 });

export const db = drizzle(client);

export async function migrateDatabase(): Promise<void> {
  const { migrate } = await import("drizzle-orm/libsql/migrator");
  await client.execute("pragma journal_mode = wal");
  await migrate(db, { migrationsFolder: "db/migrations" });
}

export async function closeDatabase(): Promise<void> {
  client.close();
}
