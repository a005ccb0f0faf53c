import { Controller } from "millrace";
import * as applicationHelper from "../helpers/application-helper.js";
import { User } from "../models/user.js";

declare module "millrace" {
  interface SessionData {
    userId: number;
  }
}

export class ApplicationController extends Controller {
  static {
    this.stream();
    this.helper(applicationHelper);
    this.helperMethod("currentUser");
  }

  #currentUser: Promise<User | undefined> | undefined;

  protected async currentUser(): Promise<User | undefined> {
    const id = this.session.get("userId");
    if (id !== undefined) this.#currentUser ??= User.findBy({ id });
    return this.#currentUser;
  }

  protected async requireSignIn(): Promise<void> {
    if (await this.currentUser()) return;
    this.redirectTo(this.routes.newSessionPath(), { alert: "Please sign in first.", status: "seeOther" });
  }
}
