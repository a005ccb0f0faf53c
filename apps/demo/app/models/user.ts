import { eq } from "drizzle-orm/sql";
import { record } from "millrace";
import { db } from "../../db/index.js";
import { users } from "../../db/schema/publication.js";
import { isPasswordOf } from "./passwords.js";

export type User = Pick<typeof users.$inferSelect, "id" | "name">;

/** The seeded account. The sign-in page shows it. */
export const DEMO_ACCOUNT = { name: "The editor", emailAddress: "editor@example.com", password: "waterwheel" };

export async function findUser(id: number): Promise<User | undefined> {
  const [row] = await db.select({ id: users.id, name: users.name }).from(users).where(eq(users.id, id));
  return row && record("User", row);
}

export async function authenticate(emailAddress: string, password: string): Promise<User | undefined> {
  const [row] = await db.select().from(users).where(eq(users.emailAddress, emailAddress.trim().toLowerCase()));
  return (await isPasswordOf(row?.passwordDigest, password)) ? row && findUser(row.id) : undefined;
}
