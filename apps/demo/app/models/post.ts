import { desc, eq } from "drizzle-orm/sql";
import { getTableColumns } from "drizzle-orm/utils";
import { Model, NotFoundError } from "millrace";
import * as v from "valibot";
import { db } from "../../db/index.js";
import { comments, posts } from "../../db/schema/publication.js";
import { toId } from "./ids.js";

const columns = { ...getTableColumns(posts), commentCount: db.$count(comments, eq(comments.postId, posts.id)) };

export class Post extends Model.with({
  id: "integer",
  title: { type: "string", default: "" },
  body: { type: "string", default: "" },
  commentCount: { type: "integer", default: 0 },
  createdAt: "datetime",
  updatedAt: "datetime",
}) {
  static schema = v.object({
    title: v.pipe(v.string(), v.trim(), v.minLength(1), v.maxLength(120)),
    body: v.pipe(v.string(), v.trim(), v.minLength(1), v.maxLength(20_000)),
  });

  static async recent(limit = 50): Promise<Post[]> {
    const rows = await db.select(columns).from(posts).orderBy(desc(posts.id)).limit(limit);
    return rows.map((row) => new Post(row));
  }

  static async find(id: unknown): Promise<Post> {
    const [row] = await db
      .select(columns)
      .from(posts)
      .where(eq(posts.id, toId(id)));
    if (!row) throw new NotFoundError(`There is no post with the id ${id}.`);
    return new Post(row);
  }

  static async count(): Promise<number> {
    return db.$count(posts);
  }

  async save(): Promise<boolean> {
    if (!(await this.isValid())) return false;
    const { id, title, body } = this;
    const [row] =
      id === null
        ? await db.insert(posts).values({ title, body }).returning()
        : await db.update(posts).set({ title, body }).where(eq(posts.id, id)).returning();
    if (!row) throw new NotFoundError(`The post ${id} has been deleted.`);
    this.assign(row);
    return true;
  }

  async destroy(): Promise<void> {
    await db.delete(posts).where(eq(posts.id, toId(this.id)));
  }
}
