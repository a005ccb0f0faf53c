import { ApplicationController } from "./application-controller.js";

class DescribingController extends ApplicationController {
  index() {
    this.#describe();
  }
  show() {
    this.#describe();
  }
  new() {
    this.#describe();
  }
  edit() {
    this.#describe();
  }
  create() {
    this.#describe();
  }
  update() {
    this.#describe();
  }
  destroy() {
    this.#describe();
  }
  preview() {
    this.#describe();
  }
  search() {
    this.#describe();
  }

  #describe() {
    const { postId, ...params } = this.given;
    const to = `${this.controllerPath}#${this.actionName}`;
    this.render({ json: { to, params: postId === undefined ? params : { ...params, parent: postId } } });
  }
}

export class PostsController extends DescribingController {}
export class CommentsController extends DescribingController {}
export class ProfilesController extends DescribingController {}

export class AdminPostsController extends DescribingController {
  static override controllerPath = "admin/posts";
}
