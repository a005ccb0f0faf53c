import { hash, randomBytes } from "node:crypto";
import { eq } from "drizzle-orm";
import { Model } from "millrace";
import { z } from "zod";
import { db } from "../../db/index.js";
import { signIns, users } from "../../db/schema/users.js";
import { digestPassword, isPasswordOf } from "./passwords.js";

const columns = { id: users.id, emailAddress: users.emailAddress };

export class User extends Model.with({
  id: "integer",
  emailAddress: { type: "string", default: "" },
  password: { type: "string", default: "" },
}) {
  static schema = z.object({
    emailAddress: z.string().trim().toLowerCase().max(254).pipe(z.email()),
    password: z.string().min(8).max(256),
  });

  static async authenticate(emailAddress: string, password: string): Promise<User | undefined> {
    const [row] = await db.select().from(users).where(eq(users.emailAddress, emailAddress.trim().toLowerCase()));
    const isRight = await isPasswordOf(row?.passwordDigest, password);
    return row && isRight ? new User({ id: row.id, emailAddress: row.emailAddress }) : undefined;
  }

  static async findBySignIn(token: string): Promise<User | undefined> {
    const [row] = await db
      .select(columns)
      .from(signIns)
      .innerJoin(users, eq(users.id, signIns.userId))
      .where(eq(signIns.tokenDigest, hash("sha256", token)));
    return row && new User(row);
  }

  static async endSignIn(token: string): Promise<void> {
    await db.delete(signIns).where(eq(signIns.tokenDigest, hash("sha256", token)));
  }

  async register(): Promise<boolean> {
    if (!(await this.isValid())) return false;
    const values = { emailAddress: this.emailAddress, passwordDigest: await digestPassword(this.password) };
    const [row] = await db.insert(users).values(values).onConflictDoNothing().returning(columns);
    if (row) this.assign({ ...row, password: "" });
    else this.errors.add("emailAddress", "taken");
    return row !== undefined;
  }

  /** Gives the token for the session. Deleting its row ends the sign-in, even if the cookie was copied. */
  async startSignIn(): Promise<string> {
    const token = randomBytes(24).toString("base64url");
    await db.insert(signIns).values({ userId: this.id!, tokenDigest: hash("sha256", token) });
    return token;
  }
}
