import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import { FAILING_FAST, redisSourceOf, withoutCommand } from "@millrace/support/redis";
import { type Cluster, Redis } from "ioredis";
import type { SessionStore } from "./stores/store.js";

/** A `url` to connect to, or an ioredis `client`, which stays yours to close. */
export type RedisSessionStoreOptions = {
  /** Keeps this app's keys apart from those of others on the same Redis. */
  namespace?: string | undefined;
} & ({ url: string; client?: never } | { client: Redis | Cluster; url?: never });

const OPTIONS: ReadonlySet<string> = new Set(["url", "client", "namespace"]);

type Client = Redis | Cluster;

class RedisSessionStore implements SessionStore {
  readonly #source: string | Client;
  readonly #prefix: string;
  #owned: Redis | undefined;
  #connectionError: Error | undefined;

  constructor(source: string | Client, prefix: string) {
    this.#source = source;
    this.#prefix = prefix;
  }

  async read(key: string): Promise<string | undefined> {
    return (await this.#run((client) => client.get(this.#prefix + key))) ?? undefined;
  }

  async create(key: string, text: string, lifetime: number): Promise<void> {
    await this.#run((client) => client.set(this.#prefix + key, text, "PX", lifetime));
  }

  async update(key: string, text: string, lifetime: number): Promise<boolean> {
    return (await this.#run((client) => client.set(this.#prefix + key, text, "PX", lifetime, "XX"))) !== null;
  }

  async touch(key: string, lifetime: number): Promise<boolean> {
    return (await this.#run((client) => client.pexpire(this.#prefix + key, lifetime))) === 1;
  }

  async delete(key: string): Promise<void> {
    await this.#run((client) => client.del(this.#prefix + key));
  }

  /** A later call connects again, since an app can listen more than once. */
  close(): void {
    this.#owned?.disconnect();
    this.#owned = undefined;
  }

  async #run<T>(command: (client: Client) => Promise<T>): Promise<T> {
    try {
      return await command(typeof this.#source === "string" ? this.#connect(this.#source) : this.#source);
    } catch (error) {
      // ioredis reports only that it gave up, not why.
      throw withoutCommand(this.#connectionError ?? error);
    }
  }

  /** A command waits for one attempt to connect, so an outage fails requests quickly and queues nothing. */
  #connect(url: string): Redis {
    this.#owned ??= new Redis(url, FAILING_FAST)
      .on("error", (error: Error) => {
        this.#connectionError = error;
      })
      .on("ready", () => {
        this.#connectionError = undefined;
      });
    return this.#owned;
  }
}

/** Keeps sessions in Redis, where every process of an app shares them. */
export function redisSessionStore(options: RedisSessionStoreOptions): SessionStore {
  assertKnownOptions(options, OPTIONS, "redisSessionStore");
  const source = redisSourceOf<Client>({ ...options }, "redisSessionStore");
  const { namespace = "" } = options;
  if (typeof namespace !== "string") {
    throw new ArgumentError(`redisSessionStore's namespace must be a string, not ${describeValue(namespace)}.`);
  }
  return new RedisSessionStore(source, `millrace:session:${encodeURIComponent(namespace)}:`);
}
