import { createTestClient, type TestClient } from "millrace/testing";
import type { User } from "../app/models/user.js";
import app from "../config/app.js";
import { createUser, PASSWORD } from "./factories/user.js";

/** A browser for one test, signed in as this user or a new one. For a stranger, use `createTestClient(app)`. */
export async function newVisitor(user?: User): Promise<TestClient> {
  const client = createTestClient(app);
  const { emailAddress } = user ?? (await createUser());
  // The count of sign-in attempts is kept here.
  await app.cacheStore.clear();
  await client.post("/session", { params: { emailAddress, password: PASSWORD }, follow: false });
  return client;
}
