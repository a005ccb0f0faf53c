import { z } from "zod";

export function modelsOn({ recordOf, authors, posts, comments, covers, tags, taggings }: any): any {
  class Author extends recordOf(authors) {
    static hiddenAttributes = ["secret"];
    get posts() {
      return this.hasMany(Post, { dependent: "nullify" });
    }
  }
  class Post extends recordOf(posts) {
    static schema = z.object({ title: z.string().trim().min(1) });
    static {
      this.acceptsNestedAttributesFor("comments", { allowDestroy: true, rejectIf: "allBlank", limit: 5 });
      this.acceptsNestedAttributesFor("cover");
    }
    static live() {
      return this.where({ published: true });
    }
    static newest(count: number) {
      return Post.order({ id: "desc" }).limit(count);
    }
    get author() {
      return this.belongsTo(Author, { touch: true });
    }
    get comments() {
      return this.hasMany(Comment, { dependent: "destroy" });
    }
    get cover() {
      return this.hasOne(Cover, { dependent: "destroy" });
    }
    get tags() {
      return this.hasMany(Tag, { through: taggings, dependent: "destroy" });
    }
  }
  class Comment extends recordOf(comments) {
    static schema = z.object({ body: z.string().min(2) });
    get post() {
      return this.belongsTo(Post, { touch: true });
    }
  }
  class Cover extends recordOf(covers) {}
  class Tagging extends recordOf(taggings) {}
  class Tag extends recordOf(tags) {
    get posts() {
      return this.hasMany(Post, { through: Tagging, dependent: "restrict" });
    }
  }
  return { Author, Post, Comment, Cover, Tag, Tagging };
}

export const STAMPS = { createdAt: new Date(0), updatedAt: new Date(0) };
