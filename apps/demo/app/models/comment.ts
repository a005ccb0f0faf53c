import { and, eq } from "drizzle-orm/sql";
import { Model, NotFoundError } from "millrace";
import * as v from "valibot";
import { db } from "../../db/index.js";
import { comments } from "../../db/schema/publication.js";
import { toId } from "./ids.js";
import type { Post } from "./post.js";

export class Comment extends Model.with({
  id: "integer",
  postId: "integer",
  author: { type: "string", default: "" },
  body: { type: "string", default: "" },
  createdAt: "datetime",
  updatedAt: "datetime",
}) {
  static schema = v.object({
    author: v.pipe(v.string(), v.trim(), v.minLength(1), v.maxLength(60)),
    body: v.pipe(v.string(), v.trim(), v.minLength(1), v.maxLength(2000)),
  });

  static async on(post: Post): Promise<Comment[]> {
    const rows = await db
      .select()
      .from(comments)
      .where(eq(comments.postId, toId(post.id)))
      .orderBy(comments.id);
    return rows.map((row) => new Comment(row));
  }

  static async remove(post: Post, id: unknown): Promise<Comment> {
    const isTarget = and(eq(comments.postId, toId(post.id)), eq(comments.id, toId(id)));
    const [row] = await db.delete(comments).where(isTarget).returning();
    if (!row) throw new NotFoundError(`There is no comment with the id ${id}.`);
    return new Comment(row);
  }

  async addTo(post: Post): Promise<boolean> {
    if (!(await this.isValid())) return false;
    const values = { postId: toId(post.id), author: this.author, body: this.body };
    const [row = {}] = await db.insert(comments).values(values).returning();
    this.assign(row);
    return true;
  }
}
