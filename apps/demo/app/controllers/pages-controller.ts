import { Post } from "../models/post.js";
import { ApplicationController } from "./application-controller.js";

export class PagesController extends ApplicationController {
  static {
    this.cachesPage("about");
  }

  // One file is sent to everyone, so the layout must leave the session and the flash alone.
  readonly isAnonymous = true;
  readonly renderedAt = new Date();
  postCount!: Promise<number>;

  about(): void {
    this.postCount = Post.count();
  }
}
