import { andThen, type MaybePromise } from "@millrace/support";
import { EXPIRY_MEMORY, type Moment, now } from "../clock.js";
import { announce, type CacheKind } from "../events.js";
import { type Flight, Flights, Lead, type Turn } from "../flights.js";
import { decodeEntry, type Entry, encodeEntry } from "./codec.js";
import type { Backend, Expiry, NewEntry, WriteResult } from "./contract.js";
import { Expiries } from "./expiries.js";
import type { Guard } from "./guard.js";
import type { Lifetime } from "./lifetime.js";

export const DEFAULT_PATIENCE = 5000;
const MOST_TAGS = 1000;

export interface Writing {
  readonly key: string;
  readonly value: unknown;
  readonly tags: readonly string[];
  readonly lifetime: Lifetime;
  readonly startedAt?: Moment | undefined;
}

export interface Query<T> {
  readonly kind: CacheKind;
  readonly key: string;
  readonly startedAt: Moment;
  /** Whether a stored value can still be used. */
  accepts(value: T): boolean;
}

/** A store's entries under their final keys: what the public contract and every kind of caching are built on. */
export class Entries {
  readonly guard: Guard;
  /** How many milliseconds a miss waits for another's work on the same key before it takes over. */
  patience = DEFAULT_PATIENCE;
  readonly #backend: Backend;
  readonly #expiries: Expiries;
  readonly #flights = new Flights<unknown>();
  readonly #defaultLifetime: number | undefined;

  constructor(backend: Backend, guard: Guard, defaultLifetime: number | undefined) {
    this.guard = guard;
    this.#backend = backend;
    this.#expiries = new Expiries(backend, guard);
    this.#defaultLifetime = defaultLifetime;
  }

  read(keys: readonly string[]): MaybePromise<(Entry | undefined)[]> {
    const found = this.#whenCurrent("read", () => this.#backend.read(keys));
    return andThen(found, (stored) => keys.map((_, index) => this.#decode(stored?.[index])));
  }

  write(kind: CacheKind, writings: readonly Writing[]): MaybePromise<WriteResult[]> {
    const prepared = writings.map((writing) => this.#prepare(kind, writing));
    const sendable = prepared.filter((entry) => typeof entry !== "string");
    const sent = sendable.length > 0 ? this.#whenCurrent("write", () => this.#backend.write(sendable)) : undefined;
    return andThen(sent, (results) => {
      let next = 0;
      return prepared.map((entry, index) => {
        const result = typeof entry === "string" ? entry : (results?.[next++] ?? "failed");
        if (result === "stored") announce(kind, "write", writings[index]!.key);
        else announce(kind, "skip", writings[index]!.key, REASONS[result]);
        return result;
      });
    });
  }

  expire(kind: CacheKind, expiry: Expiry): MaybePromise<boolean> {
    for (const name of expiry.isTotal ? ["*"] : [...expiry.keys, ...expiry.tags]) announce(kind, "expire", name);
    return this.#expiries.request(expiry);
  }

  increment(key: string, amount: number, lifetime: number | undefined): MaybePromise<number | undefined> {
    return this.guard.run("count", () => this.#backend.increment(key, amount, lifetime ?? this.#defaultLifetime));
  }

  /** Finds a value, waits for whoever is making it, or gives the caller the job. */
  lookup<T>(query: Query<T>): MaybePromise<Turn<T>> {
    const earlier = this.#flights.find(query.key);
    return andThen(this.read([query.key]), ([entry]) => this.#takeTurn(query, entry, earlier) as MaybePromise<Turn<T>>);
  }

  /** Stores what a lead made, and passes it to those who wait. */
  fulfil<T>(kind: CacheKind, lead: Lead<T>, writing: Writing & { value: T }): MaybePromise<void> {
    const { startedAt } = lead;
    return andThen(this.write(kind, [{ ...writing, startedAt }]), ([result]) => {
      const isCurrent = result === "stored" || (result === "failed" && this.#expiries.lastRequestedAt < startedAt);
      lead.share(writing.value, isCurrent);
    });
  }

  async close(): Promise<void> {
    await this.#expiries.close();
    await this.#backend.close?.();
  }

  #takeTurn<T>(
    query: Query<T>,
    entry: Entry | undefined,
    earlier: Flight<unknown> | undefined,
  ): MaybePromise<Turn<unknown>> {
    const { kind, key, startedAt } = query;
    // A flight can land while a slow read is on its way back.
    const value = entry ? entry.value : earlier?.value;
    if (value !== undefined && query.accepts(value as T)) {
      const isStale = entry !== undefined && isDue(entry);
      announce(kind, isStale ? "stale" : "hit", key);
      const mustRenew = isStale && !this.#flights.find(key);
      return { value, lead: mustRenew ? this.#flights.lead(key, startedAt, this.patience) : undefined };
    }
    const flight = this.#flights.find(key);
    if (!flight) {
      announce(kind, "miss", key);
      return { value: undefined, lead: this.#flights.lead(key, startedAt, this.patience) };
    }
    return flight.wait(startedAt).then((turn) => {
      const isServed = turn.lead === undefined && query.accepts(turn.value as T);
      announce(kind, isServed ? "hit" : "miss", key);
      return isServed ? turn : { value: undefined, lead: turn.lead ?? new Lead(startedAt) };
    });
  }

  #whenCurrent<T>(operation: string, work: () => MaybePromise<T>): MaybePromise<T | undefined> {
    return andThen(this.#expiries.areDone(), (areDone) => (areDone ? this.guard.run(operation, work) : undefined));
  }

  #decode(bytes: Buffer | undefined): Entry | undefined {
    try {
      return bytes && decodeEntry(bytes);
    } catch (error) {
      return this.guard.report("read", error);
    }
  }

  #prepare(kind: CacheKind, { key, value, tags, lifetime, startedAt }: Writing): NewEntry | WriteResult {
    if (startedAt !== undefined && now() - startedAt > EXPIRY_MEMORY) return "expired";
    if (tags.length > MOST_TAGS) {
      this.guard.report("write", new RangeError(`an entry has ${tags.length} tags, and the limit is ${MOST_TAGS}`));
      return "failed";
    }
    const { fresh = this.#defaultLifetime, stale } = lifetime;
    const total = fresh === undefined ? undefined : fresh + (stale ?? 0);
    const staleAt = fresh === undefined || stale === undefined ? undefined : Date.now() + fresh;
    const isImmutable = kind !== "value";
    const bytes = encodeEntry({ value, staleAt, isImmutable });
    // An immutable value is also kept decoded.
    return { key, bytes, weight: bytes.length * (isImmutable ? 2 : 1), tags, lifetime: total, startedAt };
  }
}

const REASONS = { expired: "it was expired while it was being made", failed: "the store did not take it" };

export function isDue(entry: Entry): boolean {
  return entry.staleAt !== undefined && entry.staleAt <= Date.now();
}
