import * as v from "valibot";
import { comments } from "../../db/schema/publication.js";
import { recordOf } from "./application-record.js";
import { Post } from "./post.js";

export class Comment extends recordOf(comments) {
  static schema = v.object({
    author: v.pipe(v.string(), v.trim(), v.minLength(1), v.maxLength(60)),
    body: v.pipe(v.string(), v.trim(), v.minLength(1), v.maxLength(2000)),
  });

  /** Touching the post expires its cached summary, which counts its comments. */
  get post() {
    return this.belongsTo(Post, { touch: true });
  }
}
