// Compiled by types.test.ts, and never run. Each expected error is a misuse that must not compile.
import { desc, gt } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql/sqlite3";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Params, View } from "millrace";
import { defineRecords, type Page } from "millrace/records";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Actual): {
  is<Wanted>(...wrong: Same<Actual, Wanted> extends true ? [] : [never]): void;
};
declare const params: Params;
declare const view: View;

const id = integer("id").primaryKey();
const users = sqliteTable("users", { id, digest: text("digest").notNull() });
const posts = sqliteTable("blog_posts", {
  id,
  userId: integer("user_id").references(() => users.id),
  title: text("title").notNull(),
  published: integer("published", { mode: "boolean" }).notNull().default(false),
});
const comments = sqliteTable("comments", {
  id,
  blogPostId: integer("blog_post_id")
    .notNull()
    .references(() => posts.id),
  authorId: integer("author_id")
    .notNull()
    .references(() => users.id),
  body: text("body"),
});
const recordOf = defineRecords(drizzle(":memory:"));

class User extends recordOf(users).with({ password: "string" }) {
  static {
    this.generatesTokenFor("reset", { expiresIn: "15m" }, (user) => user.digest);
    this.beforeSave((user) => typeOf(user.password).is<string | null>());
    // @ts-expect-error
    this.afterCreateCommit((user) => user.nothing);
  }
  get posts() {
    return this.hasMany(Post);
  }
}

class Post extends recordOf(posts) {
  static live() {
    return this.where({ published: true });
  }
  static recent(count: number) {
    return this.live().order(desc(posts.id)).limit(count);
  }
  static slugOf(title: string) {
    return title;
  }
  get user() {
    return this.belongsTo(User);
  }
  get comments() {
    return this.hasMany(Comment, { dependent: "destroy" });
  }
  get opener() {
    return this.hasOne(Comment);
  }
  publish() {
    return this.update({ published: true });
  }
}

class Comment extends recordOf(comments) {
  get post() {
    return this.belongsTo(Post, { touch: true });
  }
  get author() {
    return this.belongsTo(User, { foreignKey: "authorId" });
  }
  get wrong() {
    // @ts-expect-error
    return this.belongsTo(User, { foreignKey: "writerId" });
  }
}

const post = await Post.find(params.get("id"));
typeOf(post).is<Post>();
typeOf(post.title).is<string>();
typeOf(await post.comments).is<Comment[]>();
typeOf(await post.user).is<User | undefined>();
typeOf(await post.opener).is<Comment | undefined>();
const comment = await post.comments.create({ body: "Good" });
typeOf(await comment.post).is<Post>();
typeOf(await comment.author).is<User>();
typeOf(await (await comment.author).posts.live().recent(3).where(gt(posts.id, 7))).is<Post[]>();
typeOf(await Post.recent(3).pluck("title")).is<string[]>();
typeOf(await Post.all().pluck("id", "userId")).is<[number, number | null][]>();
typeOf(await Post.paginate({ page: params.get("page") })).is<Page<Post>>();
typeOf(await User.findByTokenFor("reset", "")).is<User | undefined>();
typeOf(post.savedChanges.title?.[1]).is<string | undefined>();
for await (const each of Post.live()) typeOf(each).is<Post>();
export const promised: Promise<Post[]> = Post.all();
view.paginate(Post.paginate());
await Post.create(params.expect({ post: ["title", "published", { comments_attributes: [["id", "body"]] }] }));
await post.update(params.expect({ post: ["title"] }));
await User.create({ password: "long enough" });
await Comment.create({ post, body: null });
Post.where({ userId: params.getString("user"), id: [1, 2] });

// @ts-expect-error
Post.where({ titel: "Tides" });
// @ts-expect-error
Post.where({ published: "yes" });
// @ts-expect-error
Post.where({ title: params.get("title") });
// @ts-expect-error
Post.where("id = 1");
// @ts-expect-error
Post.order({ title: "up" });
// @ts-expect-error
Post.create({ titel: "Tides" });
// @ts-expect-error
Post.create({ title: 5 });
// @ts-expect-error
Post.create(params.expect({ post: ["titel"] }));
// @ts-expect-error
post.update({ title: null });
// @ts-expect-error
post.comments.create({ title: "Tides" });
// @ts-expect-error
post.comments.add(post);
// @ts-expect-error
post.comments.live();
// @ts-expect-error
Post.all().slugOf("Tides");
// @ts-expect-error
Post.pluck("body");
// @ts-expect-error
view.paginate([post]);
view.formWith({ model: post }, (form) => [
  form.collectionCheckBoxes("commentIds", [post], "id", "title"),
  // @ts-expect-error
  form.collectionCheckBoxes("comentIds", [post], "id", "title"),
]);
