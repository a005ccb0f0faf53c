import { redisSourceOf } from "@millrace/support/redis";
import type { Cluster, Redis } from "ioredis";
import { EXPIRY_MEMORY } from "./clock.js";
import type { Backend, CacheStore, CacheStoreOptions, Expiry, NewEntry, WriteResult } from "./stores/contract.js";
import { RedisConnection } from "./stores/redis-connection.js";
import { checkStoreOptions, Store } from "./stores/store.js";

/** A `url` to connect to, or an ioredis `client`, which stays yours to close. In a cluster, one node holds a namespace. */
export type RedisCacheStoreOptions = CacheStoreOptions &
  ({ url: string; client?: never } | { client: Redis | Cluster; url?: never });

/** Every key has a lifetime, so that entries which nobody asks for again do not stay for ever. */
const DEFAULT_LIFETIME = 30 * 86_400_000;

class RedisBackend implements Backend {
  readonly name = "Redis";
  readonly #connection: RedisConnection;

  constructor(connection: RedisConnection) {
    this.#connection = connection;
  }

  async read(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    const found = (await this.#connection.run("read", keys)) as (Buffer | null)[];
    return found.map((bytes) => bytes ?? undefined);
  }

  async write(entries: readonly NewEntry[]): Promise<WriteResult[]> {
    const toRedisTime = await this.#connection.clock();
    const args = entries.flatMap(({ key, bytes, tags, lifetime = DEFAULT_LIFETIME, startedAt }) => [
      key,
      bytes,
      JSON.stringify(tags),
      lifetime,
      startedAt === undefined ? "" : toRedisTime(startedAt),
    ]);
    return (await this.#connection.run("write", args)).map((isStored) => (Number(isStored) ? "stored" : "expired"));
  }

  async expire(expiry: Expiry): Promise<boolean> {
    const [hadEntry] = await this.#connection.run("expire", [JSON.stringify(expiry), EXPIRY_MEMORY]);
    if (expiry.isTotal) await this.#removeEntries();
    return Number(hadEntry) === 1;
  }

  async increment(key: string, amount: number, lifetime: number = DEFAULT_LIFETIME): Promise<number> {
    const [count] = await this.#connection.run("increment", [key, amount, lifetime]);
    return Number(count);
  }

  async close(): Promise<void> {
    this.#connection.close();
  }

  async #removeEntries(): Promise<void> {
    const pattern = `${this.#connection.prefix.replace(/[*?[\]\\]/g, "\\$&")}entry:*`;
    let cursor = "0";
    do {
      cursor = String((await this.#connection.run("sweep", [cursor, pattern]))[0]);
    } while (cursor !== "0");
  }
}

/** Keeps entries in Redis, where every process of an app shares them and their expiry. */
export function redisCacheStore(options: RedisCacheStoreOptions): CacheStore {
  const namespace = checkStoreOptions(options, ["url", "client"], "redisCacheStore");
  const source = redisSourceOf<Redis | Cluster>(options, "redisCacheStore");
  const connection = new RedisConnection(source, `millrace:cache:v1:${encodeURIComponent(namespace)}:`);
  return new Store(new RedisBackend(connection), { ...options, timeout: options.timeout ?? "500ms" });
}
