import { hash } from "node:crypto";
import { FAILING_FAST, withoutCommand } from "@millrace/support/redis";
import { type Cluster, Redis } from "ioredis";
import { type Moment, now } from "../clock.js";
import { CacheStoreError } from "../errors.js";
import { REDIS_SCRIPT } from "./redis-script.js";

const SCRIPT_DIGEST = hash("sha1", REDIS_SCRIPT);

export type ScriptArgument = string | number | Buffer;

/** Runs the store's script, fails at once while Redis is away, and follows Redis's clock. */
export class RedisConnection {
  /** What every key begins with. */
  readonly prefix: string;
  readonly #source: string | Redis | Cluster;
  /** The script's count of keys, and those keys. A cluster needs one to choose the node. */
  readonly #keys: readonly ScriptArgument[];
  #owned: Redis | undefined;
  #connecting: Promise<void> | undefined;
  #lastError: Error | undefined;
  #clockOffset: number | undefined;

  constructor(source: string | Redis | Cluster, prefix: string) {
    this.#source = source;
    // The script reads an entry and its tags at once, so a hash tag must keep them all in one slot.
    const own = this.#client.isCluster ? `{${prefix}}` : prefix;
    this.#keys = this.#client.isCluster ? [1, own] : [0];
    this.prefix = (this.#client.options.keyPrefix ?? "") + own;
  }

  get #client(): Redis | Cluster {
    if (typeof this.#source !== "string") return this.#source;
    this.#owned ??= this.#open(this.#source);
    return this.#owned;
  }

  async run(operation: string, args: readonly ScriptArgument[]): Promise<unknown[]> {
    if (this.#client.status !== "ready") await this.#connect();
    const rest = [...this.#keys, operation, this.prefix, ...args];
    const sentAt = now();
    const reply = await this.#client
      .callBuffer("evalsha", [SCRIPT_DIGEST, ...rest])
      .catch((error: Error) => {
        if (!error.message.startsWith("NOSCRIPT")) throw error;
        return this.#client.callBuffer("eval", [REDIS_SCRIPT, ...rest]);
      })
      .catch((error: unknown) => Promise.reject(withoutCommand(error)));
    const [time, ...results] = reply as unknown[];
    this.#followClock(Number(String(time)), sentAt);
    return results;
  }

  /** Gives a function that places a moment on Redis's clock, in microseconds, erring early. */
  async clock(): Promise<(moment: Moment) => number> {
    if (this.#clockOffset === undefined) await this.run("time", []);
    return (moment) => Math.ceil(moment * 1000 + this.#clockOffset!);
  }

  /** A later call connects again, since an app can listen more than once. */
  close(): void {
    this.#owned?.disconnect();
    this.#owned = undefined;
    this.#connecting = undefined;
  }

  /** Redis read its clock between the sending and now, which bounds the offset. The tightest lower bound is kept. */
  #followClock(time: number, sentAt: Moment): void {
    const least = time - now() * 1000;
    const most = time - sentAt * 1000;
    const known = this.#clockOffset;
    this.#clockOffset = known === undefined || known > most ? least : Math.max(known, least);
  }

  #open(url: string): Redis {
    const client = new Redis(url, { ...FAILING_FAST, lazyConnect: true, enableOfflineQueue: false });
    return client.on("error", (error: Error) => {
      this.#lastError = withoutCommand(error);
    });
  }

  /** Waits only for an attempt that is under way. */
  #connect(): Promise<void> {
    const client = this.#client;
    const notConnected = (): Error => new CacheStoreError("Redis is not connected", { cause: this.#lastError });
    if (!["wait", "connecting", "connect"].includes(client.status)) return Promise.reject(notConnected());
    this.#connecting ??= new Promise((resolve, reject) => {
      const settle = (): void => {
        client.off("ready", settle).off("close", settle).off("end", settle);
        this.#connecting = undefined;
        if (client.status === "ready") resolve();
        else reject(notConnected());
      };
      client.on("ready", settle).on("close", settle).on("end", settle);
      if (client.status === "wait") client.connect().catch(settle);
    });
    return this.#connecting;
  }
}
