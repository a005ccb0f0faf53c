import { live } from "../../config/live.js";
import { Comment } from "../models/comment.js";
import { Post } from "../models/post.js";
import { ApplicationController } from "./application-controller.js";

export class CommentsController extends ApplicationController {
  static {
    this.rateLimit({ to: 30, within: "1m", only: "create" });
    this.beforeAction("requireSignIn", { only: "destroy" });
    this.beforeAction("setPost");
  }

  post!: Post;
  comment!: Comment;
  /** What the form holds next. */
  draft!: Comment;

  async create(): Promise<void> {
    this.comment = await this.post.comments.create(this.params.expect({ comment: ["author", "body"] }));
    const isSaved = this.comment.persisted;
    if (isSaved) await live.broadcastAppendTo(this.post, { partial: this.comment, locals: { isEditor: false } });
    this.draft = isSaved ? new Comment({ author: this.comment.author }) : this.comment;
    this.respondTo((format) => {
      format.html(() =>
        isSaved ? this.backToPost("Thank you for your comment.") : this.render("new", { status: 422 }),
      );
      format.turboStream(() => this.render({ status: isSaved ? 200 : 422 }));
    });
  }

  async destroy(): Promise<void> {
    const comment = await this.post.comments.find(this.params.require("id"));
    await comment.destroy();
    await live.broadcastRemoveTo(this.post, { target: comment });
    this.respondTo((format) => {
      format.html(() => this.backToPost("The comment is removed."));
      format.turboStream(() => this.render({ update: (page) => page.remove(comment) }));
    });
  }

  protected async setPost(): Promise<void> {
    this.post = await Post.find(this.params.require("postId"));
  }

  private backToPost(notice: string): void {
    this.redirectTo(this.post, { notice, status: "seeOther" });
  }
}
