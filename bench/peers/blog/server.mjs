// The scaffold's index on Fastify, Drizzle and Pug. The arguments are the database's file and the HTML of the head.
import { count, desc, eq } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql/sqlite3";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import fastify from "fastify";
import { compileFile } from "pug";
import { announce } from "../../announce.mjs";

const PER_PAGE = 25;
const [file, head] = process.argv.slice(2);

const timestamps = {
  createdAt: integer("created_at", { mode: "timestamp_ms" }),
  updatedAt: integer("updated_at", { mode: "timestamp_ms" }),
};
const authors = sqliteTable("authors", { id: integer("id").primaryKey(), name: text("name"), ...timestamps });
const posts = sqliteTable("posts", {
  id: integer("id").primaryKey(),
  title: text("title"),
  content: text("content"),
  published: integer("published", { mode: "boolean" }),
  authorId: integer("author_id"),
  ...timestamps,
});

const db = drizzle(`file:${file}`);
const render = compileFile(`${import.meta.dirname}/index.pug`, { compileDebug: false });
const app = fastify({ logger: true });
// As Millrace compresses a stream: with gzip, and without a trip to the thread pool.
await app.register(import("@fastify/compress"), { encodings: ["gzip"], syncThreshold: 65536 });

app.get("/posts", async (request, reply) => {
  const [{ total }] = await db.select({ total: count() }).from(posts);
  const lastPage = Math.max(1, Math.ceil(total / PER_PAGE));
  const page = Math.min(lastPage, Math.max(1, Number.parseInt(request.query.page, 10) || 1));
  const rows = await db
    .select()
    .from(posts)
    .innerJoin(authors, eq(posts.authorId, authors.id))
    .orderBy(desc(posts.id))
    .limit(PER_PAGE)
    .offset((page - 1) * PER_PAGE);
  const near = [1, page - 2, page - 1, page, page + 1, page + 2, lastPage];
  const numbers = [...new Set(near)].filter((number) => number >= 1 && number <= lastPage);
  reply.type("text/html; charset=utf-8");
  return render({ head, page, lastPage, numbers, posts: rows.map((row) => ({ ...row.posts, author: row.authors })) });
});

announce(await app.listen({ port: 0, host: "127.0.0.1" }));
