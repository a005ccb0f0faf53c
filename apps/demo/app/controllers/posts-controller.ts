import type { Page } from "millrace/records";
import { Comment } from "../models/comment.js";
import { Post } from "../models/post.js";
import { ApplicationController } from "./application-controller.js";

export class PostsController extends ApplicationController {
  static {
    this.beforeAction("requireSignIn", { except: ["index", "show", "archive", "feed"] });
    this.beforeAction("setPost", { only: ["show", "edit", "update", "destroy"] });
    this.cachesAction("archive", { layout: false, query: false, tags: "posts", expiresIn: "1h" });
    this.cachesAction("feed", { query: false, tags: "posts", expiresIn: "1h" });
  }

  posts!: Promise<Post[]>;
  page!: Promise<Page<Post>>;
  post!: Post;
  comments!: Promise<Comment[]>;
  comment = new Comment();

  index(): void {
    // Not awaited, so the layout's head leaves while the query runs.
    this.page = Post.recent().paginate({ page: this.params.get("page"), perPage: 10 });
  }

  archive(): void {
    this.posts = Post.recent().limit(1000);
  }

  feed(): void {
    this.posts = Post.recent().limit(20);
  }

  show(): void {
    this.comments = this.post.comments;
  }

  new(): void {
    this.post = new Post();
  }

  edit(): void {}

  async create(): Promise<void> {
    this.post = new Post();
    await this.save("new", "The post is published.");
  }

  async update(): Promise<void> {
    await this.save("edit", "The post is updated.");
  }

  async destroy(): Promise<void> {
    await this.post.destroy();
    await this.expireListings();
    this.redirectTo(this.routes.rootPath(), { notice: "The post is deleted.", status: "seeOther" });
  }

  protected async setPost(): Promise<void> {
    this.post = await Post.find(this.params.require("id"));
  }

  private async save(form: "new" | "edit", notice: string): Promise<void> {
    this.post.assign(this.params.expect({ post: ["title", "body"] }));
    if (!(await this.post.save())) return this.render(form, { status: 422 });
    await this.expireListings();
    this.redirectTo(this.post, { notice, status: "seeOther" });
  }

  /** Fragments need no expiry, because their keys hold the post's version. */
  private async expireListings(): Promise<void> {
    await this.cacheStore.expireTags("posts");
    await this.expirePage(this.routes.aboutPath());
  }
}
