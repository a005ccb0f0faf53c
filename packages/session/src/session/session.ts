import type { Guard } from "../guard.js";
import type { StorableValue } from "../storable.js";
import { checkKey, type Entries } from "./entries.js";

/**
 * Types the session's keys. Augment it in the app:
 *
 *     declare module "millrace" {
 *       interface SessionData { userId: number }
 *     }
 */
// biome-ignore lint/suspicious/noEmptyInterface: apps add the members
export interface SessionData {}

/** What `key` holds: its declared type, or else any storable value. */
export type StoredAs<Data, Key> = Key extends keyof Data ? Data[Key] : StorableValue;

/** What `key` takes. An undeclared key's value is checked at run time, since interfaces fit no index signature. */
export type AcceptedAs<Data, Key> = Key extends keyof Data ? Data[Key] | undefined : unknown;

/** Any string, with the declared keys offered first. */
export type KeyOf<Data> = (keyof Data & string) | (string & {});

/**
 * What the app keeps about one visitor between requests.
 *
 * @example
 * this.session.set("cart", [7, 9]);
 * this.session.get("cart");
 */
export class Session {
  readonly #entries: () => Entries;
  readonly #guard: Guard;

  /** @internal */
  constructor(entries: () => Entries, guard: Guard) {
    this.#entries = entries;
    this.#guard = guard;
  }

  /** Whether there are no keys. */
  get isEmpty(): boolean {
    return this.keys().length === 0;
  }

  /** The value under a key. A change made to it in place is saved too. */
  get<Key extends KeyOf<SessionData>>(key: Key): StoredAs<SessionData, Key> | undefined {
    this.#guard.noteRead("session", key);
    return this.#entries().get(key) as StoredAs<SessionData, Key> | undefined;
  }

  /** Whether the key has a value. */
  has(key: KeyOf<SessionData>): boolean {
    this.#guard.noteRead("session", key);
    return this.#entries().has(key);
  }

  /** The keys that have values. */
  keys(): string[] {
    this.#guard.noteRead("session");
    return this.#entries().keys();
  }

  /** Every value, by its key. */
  toObject(): Record<string, StorableValue> {
    return Object.fromEntries(this.keys().map((key) => [key, this.#entries().get(key) as StorableValue]));
  }

  /** Refuses a value that is not a `StorableValue`. `undefined` deletes the key. */
  set<Key extends KeyOf<SessionData>>(key: Key, value: AcceptedAs<SessionData, Key>): void {
    checkKey(key, "session");
    this.#guard.allowChange("session", key);
    if (value === undefined) this.#entries().delete(key);
    else this.#entries().set(key, value);
  }

  /** Gives the value that the key had. */
  delete<Key extends KeyOf<SessionData>>(key: Key): StoredAs<SessionData, Key> | undefined {
    const value = this.get(key);
    if (value !== undefined) this.set<string>(key, undefined);
    return value;
  }

  /** Deletes every key. To sign someone in or out, use the controller's `resetSession`. */
  clear(): void {
    for (const key of this.#entries().keys()) this.set(key, undefined);
  }
}
