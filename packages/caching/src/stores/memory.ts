import { LRUCache } from "lru-cache";
import { type Moment, now } from "../clock.js";
import { CacheStoreError } from "../errors.js";
import { decodeCounter, encodeCounter } from "./codec.js";
import type { Backend, CacheStore, CacheStoreOptions, Expiry, NewEntry, WriteResult } from "./contract.js";
import { checkSize, MEGABYTE } from "./size.js";
import { checkStoreOptions, Store } from "./store.js";

/** The options of `memoryCacheStore`. */
export interface MemoryCacheStoreOptions extends CacheStoreOptions {
  /** In bytes; 32 MB by default. The entries used least recently make room. */
  maxSize?: number;
}

interface Slot {
  readonly bytes: Buffer;
  readonly tags: readonly string[];
  readonly expiresAt: number | undefined;
}

const SLOT_OVERHEAD = 400;
const TAG_OVERHEAD = 200;
const MOST_REMEMBERED = 10_000;

/** When names were last expired. A name that had to be forgotten counts as expired as late as it could have been. */
class ExpiryLog {
  #horizon: Moment = Number.NEGATIVE_INFINITY;
  readonly #moments = new Map<string, Moment>();

  add(name: string): void {
    if (this.#moments.size >= MOST_REMEMBERED) this.addAll();
    this.#moments.set(name, now());
  }

  addAll(): void {
    this.#moments.clear();
    this.#horizon = now();
  }

  hasSince(name: string, moment: Moment): boolean {
    return (this.#moments.get(name) ?? this.#horizon) >= moment;
  }
}

class MemoryBackend implements Backend {
  readonly name = "memory";
  readonly #slots: LRUCache<string, Slot>;
  readonly #keysByTag = new Map<string, Set<string>>();
  readonly #expiredKeys = new ExpiryLog();
  readonly #expiredTags = new ExpiryLog();

  constructor(maxSize: number) {
    this.#slots = new LRUCache({ maxSize, dispose: (slot, key) => this.#untag(key, slot) });
  }

  read(keys: readonly string[]): (Buffer | undefined)[] {
    return keys.map((key) => this.#find(key)?.bytes);
  }

  write(entries: readonly NewEntry[]): WriteResult[] {
    return entries.map((entry) => {
      if (this.#wasExpired(entry)) return "expired";
      const { key, bytes, tags, lifetime, weight } = entry;
      this.#keep(key, { bytes, tags, expiresAt: deadline(lifetime) }, weight);
      return "stored";
    });
  }

  expire({ keys, tags, isTotal }: Expiry): boolean {
    const hadEntry = keys.some((key) => this.#find(key));
    for (const key of keys) {
      this.#expiredKeys.add(key);
      this.#slots.delete(key);
    }
    for (const tag of tags) {
      this.#expiredTags.add(tag);
      for (const key of this.#keysByTag.get(tag) ?? []) this.#slots.delete(key);
    }
    if (isTotal) {
      this.#expiredKeys.addAll();
      this.#slots.clear();
    }
    return hadEntry;
  }

  increment(key: string, amount: number, lifetime: number | undefined): number {
    const slot = this.#find(key);
    const before = decodeCounter(slot?.bytes);
    const count = (before ?? 0) + amount;
    const { tags, expiresAt } = slot && before !== undefined ? slot : { tags: [], expiresAt: deadline(lifetime) };
    const bytes = encodeCounter(count);
    this.#keep(key, { bytes, tags, expiresAt }, bytes.length);
    return count;
  }

  #find(key: string): Slot | undefined {
    const slot = this.#slots.get(key);
    if (slot?.expiresAt === undefined || slot.expiresAt > Date.now()) return slot;
    this.#slots.delete(key);
    return undefined;
  }

  #wasExpired({ key, tags, startedAt }: NewEntry): boolean {
    if (startedAt === undefined) return false;
    return this.#expiredKeys.hasSince(key, startedAt) || tags.some((tag) => this.#expiredTags.hasSince(tag, startedAt));
  }

  #keep(key: string, slot: Slot, weight: number): void {
    const size = slot.tags.reduce((sum, tag) => sum + tag.length + TAG_OVERHEAD, weight + key.length + SLOT_OVERHEAD);
    this.#slots.delete(key);
    if (size > this.#slots.maxSize) {
      throw new CacheStoreError(`an entry takes ${size} bytes, and maxSize is ${this.#slots.maxSize}`);
    }
    this.#slots.set(key, slot, { size });
    for (const tag of slot.tags) this.#keysByTag.set(tag, (this.#keysByTag.get(tag) ?? new Set<string>()).add(key));
  }

  #untag(key: string, { tags }: Slot): void {
    for (const tag of tags) {
      const keys = this.#keysByTag.get(tag);
      if (keys?.delete(key) && keys.size === 0) this.#keysByTag.delete(tag);
    }
  }
}

function deadline(lifetime: number | undefined): number | undefined {
  return lifetime === undefined ? undefined : Date.now() + lifetime;
}

/** Keeps entries in this process, and answers without a promise. */
export function memoryCacheStore(options: MemoryCacheStoreOptions = {}): CacheStore {
  checkStoreOptions(options, ["maxSize"], "memoryCacheStore");
  const { maxSize = 32 * MEGABYTE } = options;
  return new Store(new MemoryBackend(checkSize(maxSize, "memoryCacheStore's maxSize")), options);
}
