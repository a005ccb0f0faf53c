import { users } from "../../db/schema/publication.js";
import { recordOf } from "./application-record.js";
import { isPasswordOf } from "./passwords.js";

/** The seeded account. The sign-in page shows it. */
export const DEMO_ACCOUNT = { name: "The editor", emailAddress: "editor@example.com", password: "waterwheel" };

export class User extends recordOf(users) {
  static hiddenAttributes = ["passwordDigest"];

  static async authenticate(emailAddress: string, password: string): Promise<User | undefined> {
    const user = await this.findBy({ emailAddress: emailAddress.trim().toLowerCase() });
    return (await isPasswordOf(user?.passwordDigest, password)) ? user : undefined;
  }
}
