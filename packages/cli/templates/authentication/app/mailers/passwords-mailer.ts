import { User } from "../models/user.js";
import { ApplicationMailer } from "./application-mailer.js";

export class PasswordsMailer extends ApplicationMailer {
  token = "";

  /** Sends nothing to an address that has no account. */
  async reset(emailAddress: string): Promise<void> {
    const user = await User.findBy({ emailAddress });
    if (!user) return;
    this.token = user.generateTokenFor("passwordReset");
    this.mail({ to: user.emailAddress, subject: "Reset your password" });
  }
}
