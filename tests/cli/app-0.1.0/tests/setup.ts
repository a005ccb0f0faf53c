import { sql } from "drizzle-orm";
import { afterAll, beforeAll, beforeEach } from "vitest";
import { closeDatabase, db, migrateDatabase } from "../db/index.js";

beforeAll(migrateDatabase);
afterAll(closeDatabase);

// Each test starts with empty tables.
beforeEach(async () => {
  const tables = await db.all<{ name: string }>(
    sql`select name from sqlite_master where type = 'table' and name not glob 'sqlite_*' and name not glob '__*'`,
  );
  await db.run(sql`pragma foreign_keys = off`);
  for (const { name } of tables) await db.run(sql`delete from ${sql.identifier(name)}`);
  await db.run(sql`pragma foreign_keys = on`);
});
