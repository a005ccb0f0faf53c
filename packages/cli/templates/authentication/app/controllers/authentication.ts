import { Controller, type FilterOptions } from "millrace";
import { User } from "../models/user.js";

declare module "millrace" {
  interface SessionData {
    signInToken: string;
    returnTo: string;
  }
}

/** Every page needs a sign-in, unless its controller calls `allowUnauthenticatedAccess`. */
export class Authentication extends Controller {
  static {
    this.beforeAction("requireAuthentication");
    this.helperMethod("currentUser");
  }

  /** Opens a controller to everyone, or some of its actions: `{ only: ["index", "show"] }`. */
  static allowUnauthenticatedAccess(options: Pick<FilterOptions, "only" | "except"> = {}): void {
    this.skipBeforeAction("requireAuthentication", options);
  }

  #currentUser: Promise<User | undefined> | undefined;

  /** In a template: `await currentUser()`. */
  protected async currentUser(): Promise<User | undefined> {
    const token = this.session.get("signInToken");
    if (token !== undefined) this.#currentUser ??= User.findBySignIn(token);
    return this.#currentUser;
  }

  protected async requireAuthentication(): Promise<void> {
    if (await this.currentUser()) return;
    if (this.request.format === "json") return this.head("unauthorized");
    const { isGet, url, headers } = this.request;
    // A picture, a frame or a script's request is no page to come back to.
    const isPage = isGet && (headers.accept?.includes("text/html") ?? true) && !headers["turbo-frame"];
    if (isPage && url.length < 1000) this.session.set("returnTo", url);
    this.redirectTo(this.routes.newSessionPath(), { alert: "Please sign in.", status: "seeOther" });
  }

  protected async signIn(user: User, notice: string): Promise<void> {
    const destination = this.session.get("returnTo") ?? `${this.request.basePath}/`;
    await this.signOut();
    this.session.set("signInToken", await user.startSignIn());
    this.redirectTo(destination, { notice, status: "seeOther" });
  }

  protected async signOut(): Promise<void> {
    const token = this.session.get("signInToken");
    if (token !== undefined) await User.endSignIn(token);
    this.#currentUser = undefined;
    this.resetSession();
  }
}
