import { DEMO_ACCOUNT, User } from "../models/user.js";
import { ApplicationController } from "./application-controller.js";

export class SessionsController extends ApplicationController {
  static {
    this.rateLimit({ to: 20, within: "3m", only: "create" });
  }

  readonly account = DEMO_ACCOUNT;
  emailAddress = DEMO_ACCOUNT.emailAddress;

  new(): void {}

  async create(): Promise<void> {
    this.emailAddress = this.params.getString("emailAddress") ?? "";
    const user = await User.authenticate(this.emailAddress, this.params.getString("password") ?? "");
    if (user === undefined) {
      this.flash.now.alert = "That email address and password do not match.";
      return this.render("new", { status: 422 });
    }
    this.resetSession();
    this.session.set("userId", user.id);
    this.redirectTo(this.routes.rootPath(), { notice: "You are signed in.", status: "seeOther" });
  }

  destroy(): void {
    this.resetSession();
    this.redirectTo(this.routes.rootPath(), { notice: "You are signed out.", status: "seeOther" });
  }
}
