import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { createJobs } from "millrace/jobs";
import { createMail } from "millrace/mail";
import { expect, it, onTestFinished, vi } from "vitest";
import { startApp } from "../support/app.js";
import { redisProgram, startRedis } from "../support/redis.js";
import { startSmtp } from "../support/smtp.js";
import stored from "./stored-formats.json" with { type: "json" };

it("opens a signed token", async () => {
  const { app } = await startApp({ routes: () => {} });
  expect(app.messageVerifier("invitations").verify(stored.token, { purpose: "join" })).toEqual({
    teamId: 7,
    at: new Date(0),
  });
});

it.skipIf(!redisProgram)("delivers a mail that waits in Redis, loading the app's classes and no preview", async () => {
  const [redis, smtp] = [await startRedis(), await startSmtp()];
  const connection = new Redis(redis.url);
  onTestFinished(() => connection.quit().then(redis.close));
  await new Queue("default", { connection, prefix: "millrace:jobs:default" }).add(stored.job.name, stored.job);

  const [jobs, mail] = [createJobs({ url: redis.url }), createMail({ url: smtp.url })];
  vi.stubGlobal("Mailer", mail.Mailer);
  const files = {
    "app/mailers/previews/note-mailer-preview.mjs": 'import "a-package-that-only-development-has";',
    "app/models/post.mjs": "export class Post { static find = (id) => ({ title: 'Post ' + id }) }",
    "app/mailers/note-mailer.mjs": `export class NoteMailer extends Mailer {
      note(post, ...rest) {
        this.mail({ ...this.params, from: "shop@example.com", body: [this.locale, post.title, ...rest.map((each) => typeof each)].join() });
      }
    }`,
  };
  await startApp({ routes: () => {}, env: "production", services: [jobs, mail], files });
  await jobs.work();
  expect(await smtp.arrival()).toMatchObject({
    recipients: ["ann@example.com"],
    mail: { text: expect.stringContaining("de,Post 4,object,bigint,undefined") },
  });
});
