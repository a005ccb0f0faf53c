import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql/sqlite3";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { Controller, createApp, defineRoutes } from "millrace";
import { createDatabase, defineRecords } from "millrace/records";
import { cpuTime, interleave, printTable, printTarget, ratios, spread } from "./report.mjs";

const ROWS = 1_000_000;
const folder = mkdtempSync(join(tmpdir(), "millrace-bench-"));
const [plain, db] = [0, 1].map(() => drizzle(`file:${join(folder, "bench.sqlite")}`));

const posts = sqliteTable("posts", {
  id: integer("id").primaryKey(),
  title: text("title").notNull(),
  body: text("body"),
  published: integer("published", { mode: "boolean" }).notNull().default(false),
  createdAt: integer("created_at", { mode: "timestamp_ms" }).notNull(),
  updatedAt: integer("updated_at", { mode: "timestamp_ms" }).notNull(),
});
await plain.run(sql`create table posts (id integer primary key, title, body, published, created_at, updated_at)`);
await plain.run(sql`
  with recursive numbers (n) as (select 1 union all select n + 1 from numbers where n < ${ROWS})
  insert into posts select n, 'Post ' || n, 'A line or two about post ' || n, n % 2, 1700000000000 + n, 1700000000000 + n
  from numbers`);

class Post extends defineRecords(db)(posts) {}

const loads = {
  "Plain Drizzle": () => plain.select().from(posts).orderBy(posts.id).limit(1000),
  Records: () => Post.limit(1000),
};
const measures = Object.entries(loads).map(([name, load]) => [name, async () => (await cpuTime(load, 20)) / 1000]);
await interleave(2, Object.fromEntries(measures));
const times = await interleave(9, Object.fromEntries(measures));
printTable("Loading 1,000 rows from SQLite", [
  ["", "CPU ms"],
  ...Object.entries(times).map(([name, each]) => [name, spread(each, 2)]),
]);
printTarget("Records, against plain Drizzle", ratios(times.Records, times["Plain Drizzle"]), { most: 1.3 });

class PostsController extends Controller {
  static {
    this.stream();
  }

  posts = Post.all();

  index() {}
}

const app = createApp({
  env: "production",
  secret: "0123456789abcdef".repeat(4),
  logger: false,
  routes: defineRoutes((r) => r.root(PostsController, "index")),
  services: [createDatabase(db)],
  views: {
    templates: {
      "posts/index.html.ets": '<table><%= render({ partial: "post", collection: this.posts }) %></table>',
      "posts/_post.html.ets": "<tr><td><%= post.id %></td><td><%= post.title %></td></tr>\n",
    },
  },
});
const { url } = await app.listen({ port: 0, host: "127.0.0.1" });

function liveHeap() {
  globalThis.gc();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

const before = liveHeap();
const start = performance.now();
let [rows, peak, nextSample] = [0, before, 0];
const [response] = await once(get(url), "response");
for await (const chunk of response) {
  for (let at = chunk.indexOf(10); at !== -1; at = chunk.indexOf(10, at + 1)) rows++;
  if (rows >= nextSample) [peak, nextSample] = [Math.max(peak, liveHeap()), rows + 25_000];
}
await app.close();
rmSync(folder, { recursive: true });
if (rows !== ROWS) throw new Error(`The page has ${rows} rows.`);
console.log(`\nA million records streamed into a page in ${((performance.now() - start) / 1000).toFixed(1)} s\n`);
printTarget("Growth of the live heap, in MB", [peak - before], { most: 30 }, 1);
