import { setTimeout as sleep } from "node:timers/promises";
import { type Deferred, deferred, loadOptional } from "@millrace/support";
import { FAILING_FAST, withoutCommand } from "@millrace/support/redis";
import type { Redis } from "ioredis";
import type { Hub, Listener } from "./hub.js";

const KEPT = 1000;
const BATCH = 200;
const BLOCK_MS = 2000;
const RETRY_MS = 250;

/** Each entry is numbered, so that a reader can tell when some were trimmed or lost before it came. */
const PUBLISH = `
local number = redis.call("INCR", KEYS[2])
return redis.call("XADD", KEYS[1], "MAXLEN", "~", ${KEPT}, "*", "number", number, "stream", ARGV[1], "html", ARGV[2])`;

function placeOf(id: string): number {
  const [milliseconds, sequence] = id.split("-").map(Number);
  return milliseconds! * 1000 + sequence! + 1;
}

/** For several machines. A Redis stream keeps the recent broadcasts, so they outlast a deploy or a dropped connection. */
export class RedisHub implements Hub {
  readonly #url: string;
  readonly #key: string;
  readonly #listener: Listener;
  readonly #report: (error: Error) => void;
  #writer: Promise<Redis> | undefined;
  #reader: Promise<Redis> | undefined;
  #caughtUp: Deferred<void> | undefined;
  #lastId = "0";
  #lastNumber = 0;
  #clockOffset = 0;

  constructor(url: string, namespace: string, listener: Listener, report: (error: Error) => void) {
    this.#url = url;
    this.#key = `millrace:live:v1:${namespace}`;
    this.#listener = listener;
    this.#report = report;
  }

  async publish(stream: string, html: string): Promise<void> {
    this.#writer ??= this.#connect();
    const publishing = (await this.#writer).eval(PUBLISH, 2, this.#key, `${this.#key}:count`, stream, html);
    await publishing.catch((error: unknown) => Promise.reject(withoutCommand(error)));
  }

  /** Only a process that has visitors reads. */
  async ready(): Promise<void> {
    if (this.#reader === undefined) {
      this.#expectCatchUp();
      this.#reader = this.#connect();
      void this.#follow(this.#reader);
    }
    await this.#caughtUp!.promise;
  }

  now(): number {
    return Math.floor(performance.now() * 1000 + this.#clockOffset);
  }

  close(): void {
    for (const opened of [this.#writer, this.#reader])
      opened?.then(
        (client) => client.disconnect(),
        () => {},
      );
    this.#writer = this.#reader = undefined;
  }

  async #connect(): Promise<Redis> {
    const { Redis } = await loadOptional("ioredis", "Broadcasting through Redis", () => import("ioredis"));
    // Each failed command reports for itself.
    return new Redis(this.#url, FAILING_FAST).on("error", () => {});
  }

  #expectCatchUp(): void {
    this.#caughtUp = deferred();
    this.#caughtUp.promise.catch(() => {});
  }

  async #follow(reader: Promise<Redis>): Promise<void> {
    let isBehind = true;
    let isFailing = false;
    while (this.#reader === reader) {
      try {
        isBehind = (await this.#read(await reader, isBehind)) === BATCH;
        isFailing = false;
        if (!isBehind) this.#caughtUp!.resolve();
      } catch (thrown) {
        const error = withoutCommand(thrown);
        this.#caughtUp!.reject(error);
        if (this.#reader !== reader) return;
        if (!isFailing) this.#report(error);
        isBehind = isFailing = true;
        this.#expectCatchUp();
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  }

  /** Gives the number of entries read. */
  async #read(client: Redis, isBehind: boolean): Promise<number> {
    const [seconds, microseconds] = await client.time();
    // Whole milliseconds, as in the ids. Redis read its clock before now, so this errs early, which loses nothing.
    this.#clockOffset = Number(seconds) * 1e6 + Number(microseconds) - performance.now() * 1000 - 1000;
    const reply = await (isBehind
      ? client.xread("COUNT", BATCH, "STREAMS", this.#key, this.#lastId)
      : client.xread("COUNT", BATCH, "BLOCK", BLOCK_MS, "STREAMS", this.#key, this.#lastId));
    const entries = reply?.[0]?.[1] ?? [];
    for (const [id, [, number, , stream, , html]] of entries) {
      const at = placeOf(id);
      if (Number(number) !== this.#lastNumber + 1) this.#listener.missed(at - 1);
      this.#lastId = id;
      this.#lastNumber = Number(number);
      this.#listener.receive({ at, stream: stream!, html: html! });
    }
    return entries.length;
  }
}
