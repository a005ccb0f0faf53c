// Visitors hold data in these formats. If a test here fails, mend the code: never make the stored values again.
import { readFileSync } from "node:fs";
import { Redis } from "ioredis";
import { memorySessionStore, type SessionOptions } from "millrace";
import { redisSessionStore } from "millrace/redis";
import { expect, it, onTestFinished } from "vitest";
import { startActions } from "../support/actions.js";
import { redisProgram, startRedis } from "../support/redis.js";

const stored = JSON.parse(readFileSync(new URL("stored-formats.json", import.meta.url), "utf8"));

const DATA = { user: { id: 7, name: "Zoë", since: new Date(0), $plan: "pro" } };

async function expectToOpen(session: SessionOptions, { cookie, token }: Record<string, string>, data: object = DATA) {
  const { run } = await startActions({ secret: stored.secret, session, declare: () => {} });
  const reply = await run((c) => [c.session.toObject(), c.flash.toObject()], {
    headers: { cookie: cookie! },
    form: { authenticity_token: token! },
  });
  expect(reply.value).toEqual([data, { notice: "Welcome" }]);
}

it("opens a sealed session, with its flash and token", () => expectToOpen({}, stored.sealed));

it("opens a sealed session whose flash is a note", () => expectToOpen({}, stored.sealedWithNote));

it("opens a note alone, with its flash and token", async () => {
  await expectToOpen({}, stored.note, {});
  await expectToOpen({ store: memorySessionStore() }, stored.noteForStore, {});
});

it("refuses a note whose end is marked in the store", async () => {
  const store = memorySessionStore();
  await store.create(stored.noteForStore.endKey, stored.noteForStore.endText, 60_000);
  const { run } = await startActions({ secret: stored.secret, session: { store } });
  const reply = await run((c) => c.flash.toObject(), { headers: { cookie: stored.noteForStore.cookie } });
  expect(reply.value).toEqual({});
});

it.skipIf(!redisProgram)("opens a session in Redis, with its flash and token", async () => {
  const redis = await startRedis();
  const client = new Redis(redis.url);
  onTestFinished(() => {
    client.disconnect();
    return redis.close();
  });
  await client.set(stored.redis.key, stored.redis.text);
  await expectToOpen({ store: redisSessionStore({ client }) }, stored.redis);
});

it("opens signed and encrypted cookies", async () => {
  const { run } = await startActions({ secret: stored.secret });
  const reply = await run((c) => [c.cookies.signed.get("signed"), c.cookies.encrypted.get("encrypted")], {
    headers: { cookie: stored.protectedCookies },
  });
  const value = { id: 7, since: new Date(0) };
  expect(reply.value).toEqual([value, value]);
});
