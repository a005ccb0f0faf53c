import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { migrate as migrateSqlite } from "drizzle-orm/libsql/migrator";
import { migrate as migratePostgres } from "drizzle-orm/node-postgres/migrator";
import { createDatabase, databaseUrl, MigrationError } from "millrace/records";
import { afterEach, describe, expect, test, vi } from "vitest";
import { startApp } from "../support/app.js";
import { DIALECTS, migrationsFolder, rowsOf, startServer } from "./databases.js";

type Entry = [string, number, string];

const WHEELS: Entry = [
  "0000_wheels",
  2000,
  "create table wheels (id integer primary key, turns integer);--> statement-breakpoint\ninsert into wheels values (1, 5)",
];
const DOUBLE: Entry = ["0001_double", 3000, "update wheels set turns = turns * 2"];

afterEach(() => void vi.unstubAllEnvs());

describe.each(DIALECTS)("migrations on %s", async (dialect) => {
  const { connect } = await startServer(dialect);
  const on = (name: string, ...entries: Entry[]) =>
    createDatabase(connect(name), { migrations: migrationsFolder(...entries) });
  const turnsIn = async (name: string) => (await rowsOf(connect(name), "select turns from wheels"))[0].turns;

  test("several machines make the database and apply each migration once", async () => {
    const applied = await Promise.all([1, 2, 3].map(() => on("race", WHEELS, DOUBLE).migrate()));
    expect([applied.flat().sort(), await turnsIn("race")]).toEqual([["0000_wheels", "0001_double"], 10]);
  });

  test("one from a merged branch is applied though a later one has run", async () => {
    await on("merge", WHEELS, DOUBLE).migrate();
    const merged = on("merge", WHEELS, ["0001_add", 2500, "update wheels set turns = turns + 1"], DOUBLE);
    expect([await merged.pendingMigrations(), await merged.migrate(), await turnsIn("merge")]).toEqual([
      ["0001_add"],
      ["0001_add"],
      11,
    ]);
  });

  test("the table that Drizzle's own migrator kept is read, whatever a file's line endings have become", async () => {
    await on("older").migrate();
    await (dialect === "sqlite" ? migrateSqlite : migratePostgres)(connect("older"), {
      migrationsFolder: migrationsFolder(WHEELS),
    });
    const resaved: Entry = [WHEELS[0], WHEELS[1], `\ufeff${WHEELS[2].replace("\n", "\r\n")}`];
    expect(await on("older", resaved, DOUBLE, ["0002_again", 4000, DOUBLE[2]]).migrate()).toEqual([
      "0001_double",
      "0002_again",
    ]);
  });

  test("one that fails is named and undone", async () => {
    const database = on("failure", WHEELS, [
      "0001_bad",
      3000,
      `${DOUBLE[2]};--> statement-breakpoint\nupdate nothing set a = 1`,
    ]);
    await expect(database.migrate()).rejects.toThrow("The migration 0001_bad failed");
    expect([await turnsIn("failure"), await database.pendingMigrations()]).toEqual([5, ["0001_bad"]]);
  });

  test("a server that starts with migrations pending says so", async () => {
    const { logs } = await startApp({ routes: () => {}, services: [on("pending", WHEELS)] });
    expect(logs.map(({ msg }) => msg)).toContain('Migrations are pending: 0000_wheels. Run "npm run db:migrate".');
  });

  test.runIf(dialect === "sqlite")("copying a table keeps its children, and keys are checked afterwards", async () => {
    const spokes =
      "create table spokes (wheel integer references wheels (id) on delete cascade); insert into spokes values (1)";
    const copy =
      "create table copy (id integer primary key); insert into copy select id from wheels; drop table wheels; alter table copy rename to wheels";
    const db = connect("copy");
    await createDatabase(db, {
      migrations: migrationsFolder(WHEELS, ["0001", 3000, spokes], ["0002", 4000, copy]),
    }).migrate();
    expect(await rowsOf(db, "select * from spokes")).toHaveLength(1);
    await expect(rowsOf(db, "insert into spokes values (9)")).rejects.toMatchObject({ violation: "foreignKey" });
  });

  test("a journal with a merge conflict is named", async () => {
    const migrations = migrationsFolder();
    writeFileSync(join(migrations, "meta/_journal.json"), "{\n<<<<<<< HEAD\n");
    const failure = createDatabase(connect("conflict"), { migrations }).migrate();
    await expect(failure).rejects.toThrow(MigrationError);
    await expect(failure).rejects.toThrow("merge conflict");
  });
});

test.each([
  ["development", "", "postgres://app@db/mill_development"],
  ["production", "postgres://app@db/live", "postgres://app@db/live"],
  ["test", "postgres://app@db/live", "postgres://app@db/live_test"],
  ["test", "file:live.sqlite", "postgres://app@db/mill_test"],
])("in %s with DATABASE_URL=%j the database is %s", (env, given, url) => {
  vi.stubEnv("NODE_ENV", env).stubEnv("DATABASE_URL", given).stubEnv("TEST_DATABASE_URL", "");
  expect(databaseUrl({ development: "postgres://app@db/mill_development", test: "postgres://app@db/mill_test" })).toBe(
    url,
  );
});
