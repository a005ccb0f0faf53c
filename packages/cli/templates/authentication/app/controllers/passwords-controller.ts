import { PasswordsMailer } from "../mailers/passwords-mailer.js";
import { User } from "../models/user.js";
import { ApplicationController } from "./application-controller.js";

export class PasswordsController extends ApplicationController {
  static {
    this.allowUnauthenticatedAccess();
    this.rateLimit({ to: 10, within: "3m", only: "create", with: "refuseAttempt" });
    // Nobody's mailbox can be flooded, from however many machines.
    this.rateLimit({ to: 5, within: "15m", only: "create", by: "emailAddress", with: "refuseAttempt" });
    this.beforeAction("setUser", { only: ["edit", "update"] });
  }

  user!: User;

  get emailAddress(): string {
    return (this.params.getString("emailAddress") ?? "").trim().toLowerCase().slice(0, 254);
  }

  get token(): string {
    return this.params.getString("token") ?? "";
  }

  new(): void {}

  async create(): Promise<void> {
    // The job looks for the account, so neither this answer nor its timing tells whether there is one.
    await PasswordsMailer.with().reset(this.emailAddress).deliverLater();
    const notice = "If that address has an account, a link to reset its password is on its way.";
    this.redirectTo(this.routes.newSessionPath(), { notice, status: "seeOther" });
  }

  edit(): void {}

  async update(): Promise<void> {
    const isReset = await this.user.resetPassword(this.params.getString("password") ?? "");
    if (!isReset) return this.render("edit", { status: 422 });
    const notice = "Your password has been reset. Sign in with the new one.";
    this.redirectTo(this.routes.newSessionPath(), { notice, status: "seeOther" });
  }

  protected async setUser(): Promise<void> {
    const user = await User.findByTokenFor("passwordReset", this.token);
    const alert = "That link has expired, or has been used. Ask for another.";
    if (user) this.user = user;
    else this.redirectTo(this.routes.newPasswordPath(), { alert, status: "seeOther" });
  }

  protected refuseAttempt(): void {
    this.flash.now.alert = "Too many attempts. Try again in a few minutes.";
    this.render("new", { status: 429 });
  }
}
