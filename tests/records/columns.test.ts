import { randomUUID } from "node:crypto";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql/sqlite3";
import * as pg from "drizzle-orm/pg-core";
import * as lite from "drizzle-orm/sqlite-core";
import { defineRecords } from "millrace/records";
import { describe, expect, test } from "vitest";
import { initdbPath } from "../support/postgres.js";
import { rowsOf, startServer } from "./databases.js";

describe.skipIf(!initdbPath)("PostgreSQL's own types", async () => {
  if (!initdbPath) return;
  const db = (await startServer("postgres")).connect();
  await rowsOf(
    db,
    `create table gauges (key uuid primary key default gen_random_uuid(), code varchar(3), note text unique, small smallint,
      big bigint, price numeric(4, 2), ratio real, marks integer[], opens time, taken timestamptz default clock_timestamp())`,
  );
  const gauges = pg.pgTable("gauges", {
    key: pg.uuid().primaryKey().defaultRandom(),
    code: pg.varchar({ length: 3 }),
    note: pg.text().unique(),
    small: pg.smallint(),
    big: pg.bigint({ mode: "bigint" }),
    price: pg.numeric({ precision: 4, scale: 2 }),
    ratio: pg.real(),
    marks: pg.integer().array(),
    opens: pg.time(),
    taken: pg.timestamp({ withTimezone: true }).default(sql`clock_timestamp()`),
  });
  class Gauge extends defineRecords(db)(gauges) {}

  test("are cast from a form, under a key that is not named id", async () => {
    const form: object = {
      code: "😀😀😀",
      big: "9007199254740993",
      price: "19.9",
      marks: ["", "1", "2"],
      opens: "09:30",
    };
    const gauge = await Gauge.find((await Gauge.createOrThrow(form)).toParam());
    expect(gauge).toMatchObject({ big: 9007199254740993n, price: "19.90", marks: [1, 2], opens: "09:30" });
    expect(JSON.parse(JSON.stringify(gauge)).big).toBe("9007199254740993");
    await expect(Gauge.find("not-a-uuid")).rejects.toMatchObject({ status: 404 });
  });

  test.each([
    ["code", "long"],
    ["small", "40000"],
    ["big", "9".repeat(19)],
    ["price", "99.999"],
    ["ratio", "1e300"],
    ["marks", ["x"]],
    ["note", Array.from({ length: 500 }, () => randomUUID()).join("")],
  ])("a value that %s cannot hold is an error for the form, and matches no row", async (name, value) => {
    expect((await Gauge.create({ [name]: value } as object)).errors.size).toBe(1);
    expect(await Gauge.exists({ [name]: value })).toBe(false);
  });

  test("batches keep their place among times that differ by microseconds", async () => {
    await Gauge.deleteAll();
    await rowsOf(
      db,
      "insert into gauges (small, taken) select n, '2031-01-01'::timestamptz + n * interval '1 microsecond' from generate_series(1, 5) n",
    );
    const read = [];
    for await (const gauge of Gauge.order({ taken: "asc" }).findEach({ batchSize: 2 }))
      if (read.push(gauge.small) > 5) break;
    expect(read).toEqual([1, 2, 3, 4, 5]);
  });
});

test("a table may refer to itself, in a circle too, with names from Drizzle's casing", async () => {
  const db = drizzle(":memory:", { casing: "snake_case" });
  await rowsOf(
    db,
    "create table nodes (id integer primary key, parent_id references nodes, short_name unique, updated_at)",
  );
  const nodes = lite.sqliteTable("nodes", {
    id: lite.integer().primaryKey(),
    parentId: lite.integer().references((): any => nodes.id),
    shortName: lite.text().unique(),
    updatedAt: lite.integer({ mode: "timestamp_ms" }),
  });
  class Node extends defineRecords(db)(nodes) {
    get parent() {
      return this.belongsTo(Node, { touch: true });
    }
    get children() {
      return this.hasMany(Node);
    }
  }
  const root = await Node.create({ shortName: "root" });
  const leaf = await root.children.create();
  expect(await root.update({ parentId: leaf.id })).toBe(true);
  expect([(await root.parent)?.id, await root.children.ids()]).toEqual([leaf.id, [leaf.id]]);

  const twin = new Node({ shortName: "root" });
  await twin.save({ validate: false });
  expect(twin.errors.messages).toEqual({ shortName: ["has already been taken"] });

  const { cacheKey } = await leaf.reload();
  await leaf.touch();
  expect(leaf.cacheKey).not.toBe(cacheKey);
});

test("a table that cannot have records says why", () => {
  const recordOf = defineRecords(drizzle(":memory:"));
  expect(() => recordOf(lite.sqliteTable("logs", { text: lite.text() }))).toThrow("needs a primary key");
  expect(() => recordOf(lite.sqliteTable("audits", { id: lite.integer().primaryKey(), changes: lite.text() }))).toThrow(
    'has "changes" already',
  );
});
