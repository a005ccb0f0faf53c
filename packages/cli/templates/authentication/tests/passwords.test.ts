import { createTestClient } from "millrace/testing";
import { expect, test } from "vitest";
import { jobs } from "../app/jobs/application-job.js";
import { mail } from "../app/mailers/application-mailer.js";
import { User } from "../app/models/user.js";
import app from "../config/app.js";
import { createUser } from "./factories/user.js";

async function askForLink(emailAddress: string) {
  const page = await (await createTestClient(app).get("/passwords/new")).submit({ emailAddress });
  await jobs.performEnqueued();
  const message = mail.deliveries.findLast(({ to }) => to.includes(emailAddress));
  return { flash: page.flash, path: /\/passwords\/\S+/.exec(message?.text ?? "")?.[0] };
}

test("resets a password once, and ends the account's sign-ins", async () => {
  const user = await createUser();
  const signIn = await user.startSignIn();
  const { path = "" } = await askForLink(user.emailAddress);
  const form = await createTestClient(app).get(path);

  expect((await form.submit({ password: "short" })).status).toBe(422);
  expect((await form.submit({ password: "another long password" })).path).toBe("/session/new");
  expect(await User.authenticate(user.emailAddress, "another long password")).toBeDefined();
  expect(await User.findBySignIn(signIn)).toBeUndefined();
  expect((await createTestClient(app).get(path)).path).toBe("/passwords/new");
});

test("gives an unknown address the same answer, and no mail", async () => {
  const { flash } = await askForLink((await createUser()).emailAddress);

  expect(await askForLink("nobody@example.com")).toEqual({ flash, path: undefined });
});
