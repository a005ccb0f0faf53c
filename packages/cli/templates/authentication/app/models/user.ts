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
    return token;
  }

  protected validate(): void {
    if (!this.persisted && this.password === null) this.errors.add("password", "blank");
  }
}
