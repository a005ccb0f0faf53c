import { deserialize, serialize } from "node:v8";
import {
  ArgumentError,
  andThen,
  assertKnownOptions,
  type Duration,
  describeValue,
  isThenable,
  type MaybePromise,
  toMilliseconds,
} from "@millrace/support";
import { now } from "../clock.js";
import { announce } from "../events.js";
import { Lead } from "../flights.js";
import { type CacheKey, type CacheTag, keyText, tagTexts } from "../keys.js";
import type { Backend, CacheFetchOptions, CacheStore, CacheStoreOptions, CacheWriteOptions } from "./contract.js";
import { Entries, isDue, type Writing } from "./entries.js";
import { Guard } from "./guard.js";
import { lifetimeOf, optionalMilliseconds } from "./lifetime.js";

const STORE_OPTIONS = ["namespace", "expiresIn", "timeout", "logger"];
const COUNTER_OPTIONS = new Set(["expiresIn"]);
const WRITE_OPTIONS = new Set(["expiresIn", "tags"]);
const FETCH_OPTIONS = new Set([...WRITE_OPTIONS, "staleWhileRevalidate", "force"]);
const NAMESPACE = /^\w[\w.:-]{0,99}$/;

type Produce<T> = () => T | PromiseLike<T>;

/** Checks the options that all stores take, beside a store's `own`, and gives the namespace. */
export function checkStoreOptions(options: CacheStoreOptions, own: readonly string[], owner: string): string {
  assertKnownOptions(options, new Set([...own, ...STORE_OPTIONS]), owner);
  const { namespace = "default" } = options;
  if (typeof namespace === "string" && NAMESPACE.test(namespace)) return namespace;
  throw new ArgumentError(
    `${owner}'s namespace must be up to 100 letters, digits, "_", ".", ":" or "-", not ${describeValue(namespace)}.`,
  );
}

/** The public contract, over any backend. */
export class Store implements CacheStore {
  readonly entries: Entries;

  constructor(backend: Backend, { timeout = "2s", expiresIn, logger }: CacheStoreOptions) {
    const guard = new Guard(backend.name, toMilliseconds(timeout, "A cache store's timeout"), logger);
    this.entries = new Entries(backend, guard, optionalMilliseconds(expiresIn, "A cache store's expiresIn"));
  }

  read<T>(key: CacheKey): MaybePromise<T | undefined> {
    return andThen(this.readMulti<T>([key]), ([value]) => value);
  }

  readMulti<T>(keys: readonly CacheKey[]): MaybePromise<(T | undefined)[]> {
    if (keys.length === 0) return [];
    const texts = keys.map(keyText);
    return andThen(this.entries.read(texts), (entries) =>
      entries.map((entry, index) => {
        const value = entry && !isDue(entry) ? (entry.value as T) : undefined;
        announce("value", value === undefined ? "miss" : "hit", texts[index]!);
        return value;
      }),
    );
  }

  write(key: CacheKey, value: unknown, options?: CacheWriteOptions): MaybePromise<boolean> {
    return this.writeMulti([[key, value]], options);
  }

  writeMulti(entries: Iterable<readonly [CacheKey, unknown]>, options: CacheWriteOptions = {}): MaybePromise<boolean> {
    assertKnownOptions(options, WRITE_OPTIONS, "write");
    const lifetime = lifetimeOf(options, "write");
    const tags = tagTexts(options.tags);
    const writings = Array.from(entries, ([key, value]): Writing => {
      if (value === undefined) throw new ArgumentError("undefined cannot be cached, since it means a miss. Use null.");
      return { key: keyText(key), value, tags, lifetime };
    });
    return andThen(this.entries.write("value", writings), (results) => results.every((each) => each === "stored"));
  }

  fetch<T>(key: CacheKey, second: CacheFetchOptions | Produce<T>, third?: Produce<T>): MaybePromise<T> {
    const [options, produce] = typeof second === "function" ? [{}, second] : [second, third];
    if (typeof produce !== "function") throw new ArgumentError("fetch needs a function that makes the value.");
    assertKnownOptions(options, FETCH_OPTIONS, "fetch");
    const writing = { key: keyText(key), tags: tagTexts(options.tags), lifetime: lifetimeOf(options, "fetch") };
    if (options.force) return this.#make(new Lead(now()), writing, produce);

    const found = this.entries.lookup<T>({ kind: "value", key: writing.key, startedAt: now(), accepts: () => true });
    return andThen(found, ({ value, lead }) => {
      if (value === undefined) return this.#make(lead!, writing, produce);
      if (lead) {
        const renew = async (): Promise<T> => this.#make(lead, writing, produce);
        setImmediate(() => renew().catch((error: unknown) => this.entries.guard.report("renew a stale value", error)));
      }
      // Callers who waited for one another would otherwise hold the same object.
      return isThenable(found) ? (deserialize(serialize(value)) as T) : value;
    });
  }

  exists(key: CacheKey): MaybePromise<boolean> {
    return andThen(this.read(key), (value) => value !== undefined);
  }

  delete(key: CacheKey): MaybePromise<boolean> {
    return this.entries.expire("value", { keys: [keyText(key)], tags: [], isTotal: false });
  }

  expireTags(...tags: CacheTag[]): MaybePromise<void> {
    return andThen(this.entries.expire("value", { keys: [], tags: tagTexts(tags), isTotal: false }), () => {});
  }

  increment(key: CacheKey, amount = 1, options: { expiresIn?: Duration } = {}): MaybePromise<number | undefined> {
    assertKnownOptions(options, COUNTER_OPTIONS, "increment");
    if (!Number.isSafeInteger(amount)) {
      throw new ArgumentError(`A counter changes by a whole number, not ${describeValue(amount)}.`);
    }
    return this.entries.increment(keyText(key), amount, lifetimeOf(options, "increment").fresh);
  }

  decrement(key: CacheKey, amount = 1, options?: { expiresIn?: Duration }): MaybePromise<number | undefined> {
    return this.increment(key, -amount, options);
  }

  clear(): MaybePromise<void> {
    return andThen(this.entries.expire("value", { keys: [], tags: [], isTotal: true }), () => {});
  }

  close(): Promise<void> {
    return this.entries.close();
  }

  #make<T>(lead: Lead<T>, writing: Omit<Writing, "value">, produce: Produce<T>): MaybePromise<T> {
    const keep = (value: T): MaybePromise<T> => {
      if (value !== undefined) return andThen(this.entries.fulfil("value", lead, { ...writing, value }), () => value);
      lead.decline();
      return value;
    };
    const fail = (error: unknown): never => {
      lead.fail();
      throw error;
    };
    try {
      const result = andThen(produce(), keep);
      return result instanceof Promise ? result.catch(fail) : result;
    } catch (error) {
      return fail(error);
    }
  }
}
