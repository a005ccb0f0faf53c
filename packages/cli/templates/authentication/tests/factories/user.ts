import { randomUUID } from "node:crypto";
import { User } from "../../app/models/user.js";

export const PASSWORD = "a long password";

export function createUser(): Promise<User> {
  return User.createOrThrow({ emailAddress: `${randomUUID()}@example.com`, password: PASSWORD });
}
