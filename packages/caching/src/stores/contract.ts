import type { Duration, MaybePromise } from "@millrace/support";
import type { CacheLogger } from "../events.js";
import type { CacheKey, CacheTag } from "../keys.js";

/** The options that every cache store takes. */
export interface CacheStoreOptions {
  /** Keeps this store's entries apart from others in the same folder or Redis. */
  namespace?: string;
  /** The lifetime of entries that are written without one. */
  expiresIn?: Duration;
  /** How long one operation may take before it counts as a miss. */
  timeout?: Duration;
  /** Where failures go. An app gives its own logger to a store that has none. */
  logger?: CacheLogger;
}

/** How a value is stored. */
export interface CacheWriteOptions {
  /** How long the value lasts. Default: the store's `expiresIn`. */
  expiresIn?: Duration;
  /** Labels for `expireTags`. */
  tags?: CacheTag | readonly CacheTag[];
}

/** The options of `fetch`. */
export interface CacheFetchOptions extends CacheWriteOptions {
  /** For this long after `expiresIn`, the old value is given while a new one is made. */
  staleWhileRevalidate?: Duration;
  /** Makes and stores a new value even if there is one. */
  force?: boolean;
}

/**
 * A cache. The memory store answers at once and the others by promise; none fails because its storage does.
 *
 * @example
 * const rates = await app.cacheStore.fetch(["rates", currency], { expiresIn: "1h" }, () => loadRates(currency));
 */
export interface CacheStore {
  /** The stored value, or `undefined` for a miss. */
  read<T = unknown>(key: CacheKey): MaybePromise<T | undefined>;
  /** One round trip. The values are in the order of the keys. */
  readMulti<T = unknown>(keys: readonly CacheKey[]): MaybePromise<(T | undefined)[]>;
  /** Tells whether the value was stored. */
  write(key: CacheKey, value: unknown, options?: CacheWriteOptions): MaybePromise<boolean>;
  /** One round trip. Tells whether every value was stored. */
  writeMulti(entries: Iterable<readonly [CacheKey, unknown]>, options?: CacheWriteOptions): MaybePromise<boolean>;
  /** The stored value, or else what `produce` gives, which is stored unless it is `undefined`. */
  fetch<T>(key: CacheKey, produce: () => T | PromiseLike<T>): MaybePromise<T>;
  fetch<T>(key: CacheKey, options: CacheFetchOptions, produce: () => T | PromiseLike<T>): MaybePromise<T>;
  /** Whether `read` would find a value. */
  exists(key: CacheKey): MaybePromise<boolean>;
  /** Tells whether there was an entry. */
  delete(key: CacheKey): MaybePromise<boolean>;
  /** Removes every entry, of any kind, that has one of these tags. */
  expireTags(...tags: CacheTag[]): MaybePromise<void>;
  /** Adds atomically. `expiresIn` counts from the first addition. Gives `undefined` if nothing could be counted. */
  increment(key: CacheKey, amount?: number, options?: { expiresIn?: Duration }): MaybePromise<number | undefined>;
  /** As `increment`, downwards. */
  decrement(key: CacheKey, amount?: number, options?: { expiresIn?: Duration }): MaybePromise<number | undefined>;
  /** Removes everything in this store's namespace. */
  clear(): MaybePromise<void>;
  /** Finishes pending work, and lets go of any connection. An app closes its own store. */
  close(): Promise<void>;
}

export interface NewEntry {
  readonly key: string;
  readonly bytes: Buffer;
  /** The memory that the entry takes if it is kept in this process. */
  readonly weight: number;
  readonly tags: readonly string[];
  /** In milliseconds. */
  readonly lifetime: number | undefined;
  /** When the work behind the entry began. It must be refused if its key or a tag has been expired since. */
  readonly startedAt: number | undefined;
}

export interface Expiry {
  readonly keys: readonly string[];
  readonly tags: readonly string[];
  readonly isTotal: boolean;
}

export type WriteResult = "stored" | "expired" | "failed";

/** Where a store keeps its bytes. A backend may throw, reject or hang: the store turns each into a miss. */
export interface Backend {
  readonly name: string;
  read(keys: readonly string[]): MaybePromise<(Buffer | undefined)[]>;
  write(entries: readonly NewEntry[]): MaybePromise<WriteResult[]>;
  /** Tells whether any of the keys had an entry. */
  expire(expiry: Expiry): MaybePromise<boolean>;
  /** A counter is stored as its decimal digits; anything else counts as zero. */
  increment(key: string, amount: number, lifetime: number | undefined): MaybePromise<number | undefined>;
  close?(): Promise<void>;
}
