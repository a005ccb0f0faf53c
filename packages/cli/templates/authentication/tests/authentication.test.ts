import { createTestClient, type TestClient } from "millrace/testing";
import { beforeEach, expect, test } from "vitest";
import { User } from "../app/models/user.js";
import app from "../config/app.js";

const account = { emailAddress: "reader@example.com", password: "a long password" };

let client: TestClient;

beforeEach(() => {
  client = createTestClient(app);
});

test("creates an account and signs its owner in", async () => {
  const page = await (await client.get("/registration/new")).submit({ user: account });

  expect(await User.findBySignIn(String(page.session.signInToken))).toMatchObject({
    emailAddress: account.emailAddress,
  });
});

test("refuses an address that is taken", async () => {
  await User.createOrThrow(account);
  const page = await (await client.get("/registration/new")).submit({ user: account });

  expect(page.status).toBe(422);
  expect(page.text).toContain("Email address has already been taken");
});

test("refuses a wrong password", async () => {
  await User.createOrThrow(account);
  const page = await (await client.get("/session/new")).submit({ ...account, password: "a wrong password" });

  expect(page.status).toBe(422);
  expect(page.session).toEqual({});
});

test("signs in, and signing out ends that sign-in for good", async () => {
  await User.createOrThrow(account);
  const token = String((await (await client.get("/session/new")).submit(account)).session.signInToken);
  expect(await User.findBySignIn(token)).toBeDefined();

  await client.delete("/session");

  expect(await User.findBySignIn(token)).toBeUndefined();
});

test("keeps the password and its digest out of JSON", async () => {
  const user = await User.createOrThrow(account);

  expect(JSON.stringify(user)).toContain(user.emailAddress);
  expect(JSON.stringify(user)).not.toContain(account.password);
  expect(JSON.stringify(user)).not.toContain(user.passwordDigest);
});
