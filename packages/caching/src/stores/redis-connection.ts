import { hash } from "node:crypto";
import { Redis } from "ioredis";
import { type Moment, now } from "../clock.js";
import { CacheStoreError } from "../errors.js";
import { REDIS_SCRIPT } from "./redis-script.js";

const SCRIPT_DIGEST = hash("sha1", REDIS_SCRIPT);
const LONGEST_RETRY_DELAY = 500;

export type ScriptArgument = string | number | Buffer;

/** Runs the store's script, fails at once while Redis is away, and follows Redis's clock. */
export class RedisConnection {
  /** What every key begins with. */
  readonly prefix: string;
  readonly #client: Redis;
  readonly #isOwned: boolean;
  #connecting: Promise<void> | undefined;
  #lastError: Error | undefined;
  #clockOffset: number | undefined;

  constructor(source: string | Redis, prefix: string) {
    this.#isOwned = typeof source === "string";
    this.#client = typeof source === "string" ? this.#open(source) : source;
    this.prefix = (this.#client.options.keyPrefix ?? "") + prefix;
  }

  async run(operation: string, args: readonly ScriptArgument[]): Promise<unknown[]> {
    if (this.#client.status !== "ready") await this.#connect();
    const rest = [0, operation, this.prefix, ...args];
    const sentAt = now();
    const reply = await this.#client.callBuffer("evalsha", [SCRIPT_DIGEST, ...rest]).catch((error: Error) => {
      if (!error.message.startsWith("NOSCRIPT")) throw error;
      return this.#client.callBuffer("eval", [REDIS_SCRIPT, ...rest]);
    });
    const [time, ...results] = reply as unknown[];
    this.#followClock(Number(String(time)), sentAt);
    return results;
  }

  /** Gives a function that places a moment on Redis's clock, in microseconds, erring early. */
  async clock(): Promise<(moment: Moment) => number> {
    if (this.#clockOffset === undefined) await this.run("time", []);
    return (moment) => Math.ceil(moment * 1000 + this.#clockOffset!);
  }

  close(): void {
    if (this.#isOwned) this.#client.disconnect();
  }

  /** Redis read its clock between the sending and now, which bounds the offset. The tightest lower bound is kept. */
  #followClock(time: number, sentAt: Moment): void {
    const least = time - now() * 1000;
    const most = time - sentAt * 1000;
    const known = this.#clockOffset;
    this.#clockOffset = known === undefined || known > most ? least : Math.max(known, least);
  }

  #open(url: string): Redis {
    const client = new Redis(url, {
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      retryStrategy: (attempt) => Math.min(attempt * 50, LONGEST_RETRY_DELAY),
    });
    return client.on("error", (error: Error) => {
      this.#lastError = error;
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
