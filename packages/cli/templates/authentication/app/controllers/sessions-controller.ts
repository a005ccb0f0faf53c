import { User } from "../models/user.js";
import { ApplicationController } from "./application-controller.js";

export class SessionsController extends ApplicationController {
  static {
    this.allowUnauthenticatedAccess();
    this.rateLimit({ to: 10, within: "3m", only: "create", with: "refuseAttempt" });
  }

  emailAddress = "";

  new(): void {}

  async create(): Promise<void> {
    this.emailAddress = this.params.getString("emailAddress") ?? "";
    const user = await User.authenticate(this.emailAddress, this.params.getString("password") ?? "");
    if (user) return this.signIn(user, "You are signed in.");
    this.flash.now.alert = "That email address and password do not match.";
    this.render("new", { status: 422 });
  }

  async destroy(): Promise<void> {
    await this.signOut();
    this.redirectTo(this.routes.newSessionPath(), { notice: "You are signed out.", status: "seeOther" });
  }

  protected refuseAttempt(): void {
    this.flash.now.alert = "Too many attempts. Try again in a few minutes.";
    this.render("new", { status: 429 });
  }
}
