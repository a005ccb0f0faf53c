import { type Controller, memorySessionStore, type SessionOptions } from "millrace";
import { redisSessionStore } from "millrace/redis";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { startActions } from "../support/actions.js";
import { TEST_SECRET } from "../support/app.js";
import { gate } from "../support/gate.js";
import { type RedisServer, redisProgram, startRedis } from "../support/redis.js";

const NEW_SECRET = "fedcba9876543210".repeat(4);
const signIn = (c: Controller) => c.session.set("user", "ann");
const user = (c: Controller) => c.session.get("user");

let redis: RedisServer | undefined;
beforeAll(async () => {
  if (redisProgram) redis = await startRedis();
});
afterAll(() => redis?.close());
afterEach(() => void vi.useRealTimers());

const places: [string, () => SessionOptions][] = [
  ["its cookie", () => ({})],
  ["memory", () => ({ store: memorySessionStore() })],
];
if (redisProgram) places.push(["Redis", () => ({ store: redisSessionStore({ url: redis!.url }) })]);

describe.each(places)("a session kept in %s", (_, place) => {
  it("belongs to one visitor, by an HttpOnly, SameSite=Lax cookie", async () => {
    const site = await startActions({ session: place() });
    const ann = site.visitor();
    const { setCookies } = await ann.run(signIn);
    expect(setCookies).toEqual([expect.stringMatching(/^_session=[^;]+; Path=\/; HttpOnly; SameSite=Lax$/)]);
    expect((await ann.run(user)).value).toBe("ann");
    expect((await site.run(user)).value).toBeUndefined();
  });

  it("sends no cookie unless its content changed", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    expect((await ann.run(user)).setCookies).toEqual([]);
    await ann.run((c) => c.session.set("cart", { ids: [1] }));
    expect((await ann.run((c) => c.session.get("cart"))).setCookies).toEqual([]);
    expect((await ann.run((c) => c.session.set("cart", { ids: [1] }))).setCookies).toEqual([]);
  });

  it("keeps a change made in place", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run((c) => c.session.set("cart", { ids: [1] }));
    await ann.run((c) => (c.session.get("cart") as { ids: number[] }).ids.push(2));
    expect((await ann.run((c) => c.session.toObject())).value).toEqual({ cart: { ids: [1, 2] } });
  });

  it("shares no object between requests", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run((c) => c.session.set("ids", [1]));
    const ids = (await ann.run((c) => c.session.get("ids"))).value as number[];
    ids.push(2);
    expect((await ann.run((c) => c.session.get("ids"))).value).toEqual([1]);
  });

  it("is not brought back by a slow request that only read it", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run(signIn);
    const [started, release] = [gate(), gate()];
    const slow = ann.run((c) => {
      started.open();
      return release.opened.then(() => user(c));
    });
    await started.opened;
    await ann.run((c) => c.resetSession());
    release.open();
    expect(await slow).toMatchObject({ value: "ann", setCookies: [] });
    expect((await ann.run(user)).value).toBeUndefined();
  });

  it("gives a date back as a date", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run((c) => c.session.set("seenAt", new Date(0)));
    expect((await ann.run((c) => (c.session.get("seenAt") as Date).getTime())).value).toBe(0);
  });

  it("deletes keys", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run((c) => ["a", "b", "c"].map((key) => c.session.set(key, key)));
    expect((await ann.run((c) => [c.session.delete("a"), c.session.set("b", undefined)])).value[0]).toBe("a");
    expect((await ann.run((c) => c.session.keys())).value).toEqual(["c"]);
    await ann.run((c) => c.session.clear());
    expect((await ann.run((c) => c.session.isEmpty)).value).toBe(true);
  });

  it("starts afresh at resetSession", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run((c) => [c.session.set("cart", 1), c.flash.set("notice", "Old")]);
    const before = ann.jar.header;
    await ann.run((c) => [c.resetSession(), signIn(c)]);
    expect(ann.jar.header).not.toBe(before);
    expect((await ann.run((c) => [c.session.toObject(), c.flash.toObject()])).value).toEqual([{ user: "ann" }, {}]);
  });

  it("is empty when its cookie is damaged, or from a secret that was dropped", async () => {
    const session = place();
    const site = await startActions({ session });
    const ann = site.visitor();
    await ann.run(signIn);
    const whole = ann.jar.header;
    for (const cookie of [
      "_session=abc",
      "_session=",
      "_session=%",
      whole.slice(0, -5),
      whole.slice(0, 40),
      `${whole}*`,
    ]) {
      expect(await site.run(user, { headers: { cookie } })).toMatchObject({ status: 204, value: undefined });
    }
    const rekeyed = await startActions({ session, secret: NEW_SECRET });
    expect(await rekeyed.run(user, { jar: ann.jar })).toMatchObject({ status: 204, value: undefined });
  });

  it("moves to the newest secret on any visit", async () => {
    const session = place();
    const { jar, run } = (await startActions({ session })).visitor();
    await run(signIn);
    const rotating = await startActions({ session, secret: [NEW_SECRET, TEST_SECRET] });
    expect((await rotating.run(() => {}, { jar })).setCookies).toHaveLength(1);
    expect((await rotating.run(user, { jar })).setCookies).toEqual([]);
    expect((await (await startActions({ session, secret: NEW_SECRET })).run(user, { jar })).value).toBe("ann");
  });

  it("is useless under another cookie name", async () => {
    const session = place();
    const ann = (await startActions({ session })).visitor();
    await ann.run(signIn);
    const admin = await startActions({ session: { ...session, key: "_admin" } });
    const cookie = ann.jar.header.replace("_session", "_admin");
    expect(await admin.run(user, { headers: { cookie } })).toMatchObject({ status: 204, value: undefined });
  });

  it("keeps no change from a request that ends in an error page", async () => {
    const ann = (await startActions({ session: place() })).visitor();
    await ann.run(signIn);
    const failed = await ann.run((c) => {
      c.resetSession();
      c.session.set("user", "bo");
      c.cookies.set("pet", "cat");
      throw new Error("No luck");
    });
    expect(failed).toMatchObject({ status: 500, setCookies: [] });
    expect((await ann.run(user)).value).toBe("ann");
  });
});

describe.each(places.slice(0, 2))("the lifetime of a session kept in %s", (_, place) => {
  const later = (minutes: number) => vi.setSystemTime(Date.now() + minutes * 60_000);

  it("holds even if the browser keeps sending the cookie", async () => {
    const ann = (await startActions({ session: { ...place(), expireAfter: "1h" } })).visitor();
    expect((await ann.run(signIn)).setCookies[0]).toContain("Expires=");
    later(40);
    expect(await ann.run(user)).toMatchObject({ value: "ann", setCookies: [] });
    later(40);
    expect((await ann.run(user)).value).toBeUndefined();
  });

  it("restarts at each visit when rolling", async () => {
    const ann = (await startActions({ session: { ...place(), expireAfter: "1h", rolling: true } })).visitor();
    await ann.run(signIn);
    later(40);
    expect((await ann.run(() => {})).setCookies).toHaveLength(1);
    later(40);
    expect((await ann.run(user)).value).toBe("ann");
    later(61);
    expect((await ann.run(user)).value).toBeUndefined();
  });
});

describe("a value that cannot be stored", () => {
  const circular: Record<string, unknown> = {};
  circular.self = circular;

  it.each([
    [new Map(), "it is an instance of Map"],
    [{ items: [1, Number.NaN] }, "its .items[1] is NaN"],
    [1n, "it is a bigint"],
    [() => {}, "it is a function"],
    [new Date(Number.NaN), "it is an invalid date"],
    [circular, "it is circular"],
  ])("is refused at set, by its key: %#", async (value, problem) => {
    const { run } = await startActions();
    const { error } = await run((c) => c.session.set("cart", value));
    expect(error?.message).toContain(`The session cannot store "cart": ${problem}`);
  });
});

describe("a session too large for its cookie", () => {
  const overflow = (c: Controller) => c.redirectTo("/", { notice: "x".repeat(3000) });

  it("is an error that names the largest keys, and leaves the old cookie", async () => {
    const site = await startActions({ env: "production", files: { "public/500.html": "Sorry" } });
    const ann = site.visitor();
    await ann.run(signIn);
    const reply = await ann.run(overflow);
    expect([reply.status, reply.body, reply.headers.location, reply.setCookies]).toEqual([500, "Sorry", undefined, []]);
    expect(site.reported.map(({ name }) => name)).toEqual(["CookieOverflowError"]);
    expect(site.reported[0]!.message).toMatch(/would be 4\d{3} bytes.*flash "notice" \(3002 bytes\), session "user"/);
    expect((await ann.run(user)).value).toBe("ann");
  });

  it("fits in a server-side store, which has a limit of its own", async () => {
    const site = await startActions({ session: { store: memorySessionStore() } });
    expect((await site.run(overflow)).status).toBe(302);
    expect((await site.run((c) => c.session.set("blob", "x".repeat(1024 * 1024)))).status).toBe(500);
    expect(site.reported[0]).toMatchObject({
      name: "SessionOverflowError",
      message: expect.stringContaining('"blob"'),
    });
  });
});
