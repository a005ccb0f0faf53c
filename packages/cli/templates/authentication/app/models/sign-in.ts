import { hash } from "node:crypto";
import { signIns } from "../../db/schema/users.js";
import { recordOf } from "./application-record.js";
import { User } from "./user.js";

/** One browser's sign-in. Deleting it ends that sign-in, even if the cookie was copied. */
export class SignIn extends recordOf(signIns) {
  static hiddenAttributes = ["tokenDigest"];

  static withToken(token: string) {
    return this.where({ tokenDigest: hash("sha256", token) });
  }

  get user() {
    return this.belongsTo(User);
  }
}
