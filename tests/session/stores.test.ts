import { Redis } from "ioredis";
import { type Controller, memorySessionStore, type SessionStore } from "millrace";
import { redisSessionStore } from "millrace/redis";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { startActions } from "../support/actions.js";
import { gate } from "../support/gate.js";
import { type RedisServer, redisProgram, startRedis } from "../support/redis.js";

const HOUR = 3_600_000;
const signIn = (c: Controller) => c.session.set("user", "ann");
const user = (c: Controller) => c.session.get("user");

let redis: RedisServer;
let namespaces = 0;
beforeAll(async () => {
  if (redisProgram) redis = await startRedis();
});
afterAll(() => redis?.close());

function newRedisStore() {
  const store = redisSessionStore({ url: redis.url, namespace: `app${namespaces++}` });
  onTestFinished(() => store.close?.());
  return store;
}

const stores: [string, () => SessionStore][] = [["memory", memorySessionStore]];
if (redisProgram) stores.push(["Redis", newRedisStore]);

describe.each(stores)("the %s store", (_, newStore) => {
  it("reads what was created or updated, until it is deleted", async () => {
    const store = newStore();
    expect(await store.read("a")).toBeUndefined();
    await store.create("a", "é🎉\0", HOUR);
    expect(await store.read("a")).toBe("é🎉\0");
    expect(await store.update("a", "two", HOUR)).toBe(true);
    expect(await store.read("a")).toBe("two");
    expect(await newStore().read("a")).toBeUndefined();
    await store.delete("a");
    expect(await store.read("a")).toBeUndefined();
  });

  it("neither updates nor touches a key that is not there", async () => {
    const store = newStore();
    expect([await store.update("a", "one", HOUR), await store.touch("a", HOUR)]).toEqual([false, false]);
    expect(await store.read("a")).toBeUndefined();
  });

  it("ends each key at the lifetime it was last given", async () => {
    const store = newStore();
    await store.create("created", "x", 1);
    for (const key of ["updated", "touched", "kept"]) await store.create(key, "x", HOUR);
    expect([await store.update("updated", "y", 1), await store.touch("touched", 1)]).toEqual([true, true]);
    await vi.waitFor(async () => {
      const texts = await Promise.all(["created", "updated", "touched", "kept"].map((key) => store.read(key)));
      expect(texts).toEqual([undefined, undefined, undefined, "x"]);
    });
  });

  it("ends the old id at resetSession, and never adopts it again", async () => {
    const site = await startActions({ session: { store: newStore() } });
    const ann = site.visitor();
    await ann.run(signIn);
    const headers = { cookie: ann.jar.header };
    await ann.run((c) => [c.resetSession(), signIn(c)]);
    expect((await site.run(user, { headers })).value).toBeUndefined();
    const { setCookies } = await site.run(signIn, { headers });
    expect(setCookies[0]).toMatch(/^_session=/);
    expect(setCookies[0]).not.toContain(headers.cookie);
    expect((await site.run(user, { headers })).value).toBeUndefined();
  });

  async function overlap(slowChange: (c: Controller) => void, fastChange: (c: Controller) => void) {
    const ann = (await startActions({ session: { store: newStore() } })).visitor();
    await ann.run(signIn);
    const headers = { cookie: ann.jar.header };
    const [started, release] = [gate(), gate()];
    const slow = ann.run((c) => {
      slowChange(c);
      started.open();
      return release.opened;
    });
    await started.opened;
    await ann.run(fastChange);
    release.open();
    return { slow: await slow, session: (await ann.run((c) => c.session.toObject(), { headers })).value };
  }

  it("keeps the changes of two requests that overlap", async () => {
    const { session } = await overlap(
      (c) => c.session.set("slow", 1),
      (c) => c.session.set("fast", 2),
    );
    expect(session).toEqual({ user: "ann", slow: 1, fast: 2 });
  });

  it("lets no slow write undo a sign-out", async () => {
    const { slow, session } = await overlap(
      (c) => c.session.set("slow", 1),
      (c) => c.resetSession(),
    );
    expect([slow.setCookies, session]).toEqual([[], {}]);
  });
});

it("drops the least recently used session when the memory store is full", () => {
  const store = memorySessionStore({ maxSize: 2500 });
  for (const key of ["a", "b"]) store.create(key, "x".repeat(1000), HOUR);
  store.read("a");
  store.create("c", "x".repeat(1000), HOUR);
  expect(["a", "b", "c"].filter((key) => store.read(key))).toEqual(["a", "c"]);
});

it("refuses Redis options that name no server", () => {
  expect(() => redisSessionStore({} as never)).toThrow("needs either a url");
  expect(() => redisSessionStore({ uri: "redis://x" } as never)).toThrow('Did you mean "url"');
});

describe.skipIf(!redisProgram)("with Redis", () => {
  it("two apps share sessions, under expiring keys that do not hold the id", async () => {
    const client = new Redis(redis.url);
    onTestFinished(() => client.disconnect());
    const first = await startActions({ session: { store: redisSessionStore({ client, namespace: "shop" }) } });
    const second = await startActions({ session: { store: redisSessionStore({ url: redis.url, namespace: "shop" }) } });
    const { jar, run } = first.visitor();
    await run(signIn);
    expect((await second.run(user, { jar })).value).toBe("ann");
    await first.close();
    const [key] = await client.keys("millrace:session:shop:*");
    expect(await client.pttl(key!)).toBeGreaterThan(29 * 24 * HOUR);
    expect(key).not.toContain(Buffer.from(jar.header.split(".")[2]!, "base64url").toString());
  });

  it("an outage fails only the requests that need the session, and signs nobody out", async () => {
    const site = await startActions({ session: { store: newRedisStore() } });
    const ann = site.visitor();
    await ann.run(signIn);
    await redis.stop();
    onTestFinished(() => redis.start());
    expect((await ann.run(() => {})).status).toBe(204);
    const refused = await ann.run(user);
    expect(refused).toMatchObject({ status: 503, setCookies: [] });
    expect(refused.error?.message).toContain("ECONNREFUSED");
    expect((await site.run(signIn)).status).toBe(503);
    expect((await site.run((c) => c.formAuthenticityToken())).value).toHaveLength(86);
    await redis.start();
    await vi.waitFor(async () => expect((await ann.run(user)).value).toBe("ann"), { timeout: 5000 });
  });

  it("a server that hangs is given up on", async () => {
    const store = newRedisStore();
    const { jar, run } = (await startActions({ session: { store } })).visitor();
    await run(signIn);
    const impatient = await startActions({ session: { store, timeout: "50ms" } });
    redis.pause();
    onTestFinished(() => redis.resume());
    const { status, error } = await impatient.run(user, { jar });
    expect([status, error?.message]).toEqual([503, expect.stringContaining("no answer within 50 ms")]);
  });
});
