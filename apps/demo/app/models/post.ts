import * as v from "valibot";
import { posts } from "../../db/schema/publication.js";
import { recordOf } from "./application-record.js";
import { Comment } from "./comment.js";

export class Post extends recordOf(posts) {
  static schema = v.object({
    title: v.pipe(v.string(), v.trim(), v.minLength(1), v.maxLength(120)),
    body: v.pipe(v.string(), v.trim(), v.minLength(1), v.maxLength(20_000)),
  });

  static recent() {
    return this.order({ id: "desc" });
  }

  get comments() {
    return this.hasMany(Comment);
  }
}
