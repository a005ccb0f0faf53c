import { Cluster, Redis } from "ioredis";
import { redisCacheStore, redisSessionStore } from "millrace/redis";
import { pino } from "pino";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "../support/ports.js";
import { redisProgram, startRedis } from "../support/redis.js";
import { startRelay } from "../support/relay.js";

async function server(...flags: string[]) {
  const redis = await startRedis(...flags);
  const admin = new Redis(redis.url).on("error", () => {});
  onTestFinished(() => {
    admin.disconnect();
    return redis.close();
  });
  return { ...redis, admin };
}

function closing<Store extends { close?(): unknown }>(store: Store) {
  onTestFinished(async () => void (await store.close?.()));
  return store;
}

const eventually = (check: () => Promise<void>) => vi.waitFor(check, { timeout: 20_000, interval: 100 });
const PAGE = "p".repeat(200_000);

describe.skipIf(!redisProgram)("a Redis that is full", () => {
  async function full() {
    const { url, admin } = await server();
    const store = closing(redisCacheStore({ url }));
    await store.write("price", 5, { tags: "shop" });
    await store.increment("visits");
    for (let page = 0; page < 20; page++) await store.write(["page", page], PAGE);
    await admin.config("SET", "maxmemory", "2mb");
    return { store, admin };
  }

  it("takes no more, and forgets the value that could not be replaced", async () => {
    const { store, admin } = await full();
    expect(await store.write("other", PAGE)).toBe(false);
    expect(await store.write("tagged", PAGE, { tags: "new" })).toBe(false);
    expect(await store.increment("unknown")).toBeUndefined();
    expect(await store.write("price", 6)).toBe(false);
    expect(await store.read("price")).toBeUndefined();
    expect(await admin.keys("*entry:*")).toHaveLength(21);
  });

  it("still counts, expires tags and clears", async () => {
    const { store, admin } = await full();
    expect(await store.increment("visits")).toBe(2);
    await store.expireTags("shop");
    expect(await store.readMulti(["price", ["page", 0]])).toEqual([undefined, PAGE]);
    await store.clear();
    expect(await admin.keys("*entry:*")).toEqual([]);
    await eventually(async () => expect(await store.write("price", 7)).toBe(true));
  });
});

describe.skipIf(!redisProgram)("both stores", () => {
  async function behindRelay(port: number) {
    const relay = await startRelay(port);
    const url = `redis://127.0.0.1:${relay.port}`;
    const [cache, sessions] = [closing(redisCacheStore({ url })), closing(redisSessionStore({ url }))];
    const write = async () => {
      const results = await Promise.all([cache.write("key", 1), sessions.create("id", "{}", 60_000)]);
      expect(results[0]).toBe(true);
    };
    await write();
    return { relay, write };
  }

  it("follow a failover", async () => {
    const [first, second] = [await server(), await server()];
    const { relay, write } = await behindRelay(first.port);
    relay.leadTo(second.port);
    await first.admin.replicaof("127.0.0.1", second.port);
    await eventually(write);
    expect(await second.admin.keys("*session*")).toHaveLength(1);
  });

  it("replace a connection that says nothing", async () => {
    const { relay, write } = await behindRelay((await server()).port);
    relay.mute();
    await eventually(write);
  });

  it("keep values and passwords out of their errors", async () => {
    const refusing = await server("--min-replicas-to-write", "1");
    const locked = await server("--requirepass", "right");
    let log = "";
    const logger = pino({}, { write: (line) => (log += line) });
    for (const url of [refusing.url, locked.url.replace("//", "//:confidential@")]) {
      await closing(redisCacheStore({ url, logger })).write("key", "confidential");
      const sessions = closing(redisSessionStore({ url }));
      await Promise.resolve(sessions.create("id", "confidential", 1000)).catch((err) => logger.error({ err }));
    }
    expect(log.match(/NOREPLICAS|WRONGPASS/g)).toEqual(expect.arrayContaining(["NOREPLICAS", "WRONGPASS"]));
    expect(log).not.toMatch(/confidential|"args"/);
  });

  it("work again after they were closed", async () => {
    const store = closing(redisCacheStore({ url: (await server()).url }));
    await store.write("key", 1);
    await store.close();
    expect(await store.read("key")).toBe(1);
  });

  it("work on a cluster, tags and clearing included", async () => {
    const buses = [await freePort(), await freePort()];
    const nodes = await Promise.all(buses.map((bus) => server("--cluster-enabled", "yes", "--cluster-port", `${bus}`)));
    for (const [at, { admin }] of nodes.entries())
      await admin.call("cluster", "addslotsrange", at * 8192, at * 8192 + 8191);
    await nodes[0]!.admin.call("cluster", "meet", "127.0.0.1", nodes[1]!.port, buses[1]!);
    for (const { admin } of nodes)
      await eventually(async () => expect(await admin.cluster("INFO")).toContain("state:ok"));
    const client = new Cluster([{ host: "127.0.0.1", port: nodes[0]!.port }]);
    onTestFinished(() => client.disconnect());

    const store = redisCacheStore({ client });
    const keys = Array.from({ length: 20 }, (_, at) => `key${at}`);
    for (const [at, key] of keys.entries()) await store.write(key, at, { tags: at % 2 ? "odd" : "even" });
    await store.expireTags("odd");
    expect(await store.readMulti(keys)).toEqual(keys.map((_, at) => (at % 2 ? undefined : at)));
    await store.clear();
    expect(await store.read("key0")).toBeUndefined();

    const sessions = redisSessionStore({ client });
    for (const key of keys) await sessions.create(key, key, 60_000);
    expect(await Promise.all(keys.map((key) => sessions.read(key)))).toEqual(keys);
  });
});
