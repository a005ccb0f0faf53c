import { sql } from "drizzle-orm";
import { afterAll, beforeAll, beforeEach } from "vitest";
import { closeDatabase, db, migrateDatabase } from "../db/index.js";

beforeAll(migrateDatabase);
afterAll(closeDatabase);

// Each test starts with empty tables.
beforeEach(async () => {
  const { rows } = await db.execute<{ name: string }>(
    sql`select tablename as name from pg_tables where schemaname = 'public'`,
  );
  for (const { name } of rows) await db.execute(sql`truncate ${sql.identifier(name)} cascade`);
});
