import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type CacheStore, fileCacheStore, memoryCacheStore, nullCacheStore, record } from "millrace";
import { redisCacheStore } from "millrace/redis";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { folderWith } from "../support/folder.js";
import { gate } from "../support/gate.js";
import { type RedisServer, redisProgram, startRedis } from "../support/redis.js";

let redis: RedisServer;
let count = 0;

beforeAll(async () => {
  if (redisProgram) redis = await startRedis();
});
afterAll(() => redis?.close());

function closing(store: CacheStore) {
  onTestFinished(() => store.close());
  return store;
}

const inRedis = (options = {}) => closing(redisCacheStore({ url: redis.url, namespace: `n${count++}`, ...options }));
const STORES = {
  memory: () => closing(memoryCacheStore()),
  file: () => closing(fileCacheStore({ directory: folderWith() })),
  ...(redisProgram && { redis: inRedis }),
};

describe.each(Object.entries(STORES))("the %s store", (_, open) => {
  it("reads what was written, until it is deleted", async () => {
    const store = open();
    const value = { at: new Date(0), list: [1n, null], bytes: Buffer.from("é") };
    expect([await store.read("a"), await store.exists("a")]).toEqual([undefined, false]);
    expect(await store.write("a", value)).toBe(true);
    expect([await store.read("a"), await store.exists("a")]).toEqual([value, true]);
    expect([await store.delete("a"), await store.delete("a"), await store.read("a")]).toEqual([true, false, undefined]);
  });

  it("gives each reader its own copy", async () => {
    const store = open();
    await store.write("a", { n: 1 });
    (await store.read<{ n: number }>("a"))!.n = 2;
    expect(await store.read("a")).toEqual({ n: 1 });
  });

  it("keeps keys apart however they are spelt", async () => {
    const store = open();
    const post = (updatedAt: number) => record("Post", { id: 1, updatedAt: new Date(updatedAt) });
    const keys = [
      "a/b",
      ["a", "b"],
      ["a/b"],
      '["a","b"]',
      "../../x",
      "A/B",
      "\0",
      "x".repeat(5000),
      { a: "b" },
      post(1),
      post(2),
      "posts/1-1",
    ];
    await store.writeMulti(keys.map((key, index) => [key, index]));
    expect(await store.readMulti([...keys, "none"])).toEqual([...keys.keys(), undefined]);
  });

  it("forgets an entry after expiresIn", async () => {
    const store = open();
    await store.write("a", 1, { expiresIn: "30ms" });
    await store.write("b", 2, { expiresIn: "1h" });
    await vi.waitFor(async () => expect(await store.readMulti(["a", "b"])).toEqual([undefined, 2]));
  });

  it("expires by tag, where a record stands for all its versions", async () => {
    const store = open();
    await store.write("a", 1, { tags: [record("Post", { id: 1, updatedAt: 1 })] });
    await store.write("b", 2, { tags: ["x", "y"] });
    await store.write("c", 3, { tags: "z" });
    await store.expireTags(record("Post", { id: 1, updatedAt: 2 }), "y");
    expect(await store.readMulti(["a", "b", "c"])).toEqual([undefined, undefined, 3]);
  });

  it("counts atomically, and clears", async () => {
    const store = open();
    await Promise.all(Array.from({ length: 20 }, () => store.increment("n")));
    expect(await store.decrement("n", 5)).toBe(15);
    await store.clear();
    expect(await store.increment("n")).toBe(1);
  });

  it("makes a value once for concurrent fetches, and lets another try if that fails", async () => {
    const store = open();
    const make = vi.fn().mockRejectedValueOnce(new Error("no")).mockResolvedValue("made");
    const results = await Promise.allSettled(Array.from({ length: 10 }, async () => store.fetch("a", make)));
    expect(results.filter(({ status }) => status === "fulfilled")).toHaveLength(9);
    expect(make).toHaveBeenCalledTimes(2);
  });

  it("does not store what was begun before an expiry", async () => {
    const store = open();
    const [begun, done] = [gate(), gate<string>()];
    const fetching = store.fetch("a", { tags: "t" }, () => {
      begun.open();
      return done.opened;
    });
    await begun.opened;
    await store.expireTags("t");
    done.open("old");
    expect([await fetching, await store.read("a")]).toEqual(["old", undefined]);
  });

  it("gives a stale value while it makes a new one", async () => {
    const store = open();
    const options = { expiresIn: "20ms", staleWhileRevalidate: "1h" } as const;
    await store.fetch("a", options, () => "old");
    await vi.waitFor(async () => expect(await store.read("a")).toBeUndefined());
    expect(await store.fetch("a", { ...options, expiresIn: "1h" }, () => "new")).toBe("old");
    await vi.waitFor(async () => expect(await store.read("a")).toBe("new"));
  });
});

it("keeps nothing in the null store", async () => {
  const store = nullCacheStore();
  await store.write("a", 1);
  expect([await store.read("a"), await store.fetch("a", () => 2)]).toEqual([undefined, 2]);
});

it("answers from memory without a promise, within its size", () => {
  const store = memoryCacheStore({ maxSize: 10_000 });
  for (let index = 0; index < 20; index++) store.write(index, "x".repeat(1000));
  expect([store.exists(0), store.exists(19)]).toEqual([false, true]);
});

it("refuses a key that it cannot spell", () => {
  const loop: unknown[] = [];
  loop.push(loop);
  for (const key of [loop, () => 1, Promise.resolve(1)])
    expect(() => memoryCacheStore().read(key)).toThrow(/cache key/);
});

describe("a store in trouble is a logged miss", () => {
  it("when its files are damaged", async () => {
    const directory = folderWith();
    const logger = { warn: vi.fn() };
    const store = closing(fileCacheStore({ directory, logger }));
    await store.write("a", "value");
    const paths = readdirSync(directory, { recursive: true, encoding: "utf8" }).map((name) => join(directory, name));
    for (const path of paths.filter((each) => statSync(each).isFile())) writeFileSync(path, "damaged");
    expect(await store.fetch("a", () => "again")).toBe("again");
    expect(logger.warn).toHaveBeenCalled();
  });

  it.skipIf(!redisProgram)("when Redis hangs", async () => {
    const logger = { warn: vi.fn() };
    const store = inRedis({ timeout: "300ms", logger });
    await vi.waitFor(async () => expect(await store.write("a", 1)).toBe(true), { timeout: 5000 });
    redis.pause();
    onTestFinished(() => redis.resume());
    expect(await store.fetch("a", () => 2)).toBe(2);
    expect(logger.warn.mock.calls.at(-1)![1]).toMatch(/no answer came/);
  });
});

it("keeps namespaces apart in one folder", async () => {
  const directory = folderWith();
  const [one, two] = ["one", "two"].map((namespace) => closing(fileCacheStore({ directory, namespace })));
  await one!.write("a", 1);
  await two!.write("a", 2);
  await one!.clear();
  expect([await one!.read("a"), await two!.read("a")]).toEqual([undefined, 2]);
});
