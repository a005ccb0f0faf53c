import { randomBytes } from "node:crypto";
import { z } from "zod";
import { users } from "../../db/schema/users.js";
import { recordOf } from "./application-record.js";
import { digestPassword, isPasswordOf } from "./passwords.js";
import { SignIn } from "./sign-in.js";

/** `password` is no column: it is null except between being assigned and being saved. */
export class User extends recordOf(users).with({ password: "string" }) {
  static hiddenAttributes = ["passwordDigest"];

  static schema = z.object({
    emailAddress: z.string().trim().toLowerCase().max(254).pipe(z.email()),
    password: z.string().min(8).max(256).nullable(),
  });

  static {
    // Before the transaction begins, since a digest is slow on purpose.
    this.afterValidation(async (user) => {
      if (user.password !== null && user.errors.isEmpty) user.passwordDigest = await digestPassword(user.password);
    });
    this.afterSave((user) => user.assign({ password: null }));
    // A new digest has a new salt, so a link stops working once it has been used.
    this.generatesTokenFor("passwordReset", { expiresIn: "15m" }, (user) => [user.emailAddress, user.passwordDigest]);
  }

  static async authenticate(emailAddress: string, password: string): Promise<User | undefined> {
    const user = await this.findBy({ emailAddress: emailAddress.trim().toLowerCase() });
    return (await isPasswordOf(user?.passwordDigest, password)) ? user : undefined;
  }

  static async findBySignIn(token: string): Promise<User | undefined> {
    return (await SignIn.withToken(token).first())?.user;
  }

  static async endSignIn(token: string): Promise<void> {
    await SignIn.withToken(token).deleteAll();
  }

  get signIns() {
    return this.hasMany(SignIn);
  }

  /** Gives the token for the session. */
  async startSignIn(): Promise<string> {
    const token = randomBytes(24).toString("base64url");
    await this.signIns.withToken(token).createOrThrow();
    // The password may have been reset while it was being checked.
    if (!(await this.withSamePassword().exists())) await User.endSignIn(token);
    return token;
  }

  /** Also ends every sign-in. Of two resets at once, only one succeeds. */
  async resetPassword(password: string): Promise<boolean> {
    const unchanged = this.withSamePassword();
    if (!(await this.assign({ password }).isValid())) return false;
    if (this.password === null) this.errors.add("password", "blank");
    else if ((await unchanged.updateAll({ passwordDigest: this.passwordDigest })) > 0) await this.signIns.deleteAll();
    else this.errors.add("password", "has just been reset");
    return this.errors.isEmpty;
  }

  protected validate(): void {
    if (!this.persisted && this.password === null) this.errors.add("password", "blank");
  }

  private withSamePassword() {
    return User.where({ id: this.id, passwordDigest: this.passwordDigest });
  }
}
