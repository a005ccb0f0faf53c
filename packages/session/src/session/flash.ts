import type { Guard } from "../guard.js";
import { type StorableValue, serialize } from "../storable.js";
import { checkKey } from "./entries.js";
import type { Messages } from "./messages.js";
import type { AcceptedAs, KeyOf, StoredAs } from "./session.js";

/** Types the flash's keys. Augment it as you would `SessionData`. */
export interface FlashData {
  /** A message of success. */
  notice: string;
  /** A warning. */
  alert: string;
}

/** The flash's messages, with those set here lasting for this request only. */
export class FlashNow {
  readonly #messages: () => Messages;
  readonly #guard: Guard;

  /** @internal */
  constructor(messages: () => Messages, guard: Guard) {
    this.#messages = messages;
    this.#guard = guard;
  }

  /** The message of success. */
  get notice(): string | undefined {
    return this.get("notice");
  }

  set notice(message: string | undefined) {
    this.set("notice", message);
  }

  /** The warning. */
  get alert(): string | undefined {
    return this.get("alert");
  }

  set alert(message: string | undefined) {
    this.set("alert", message);
  }

  /** The message under a key. */
  get<Key extends KeyOf<FlashData>>(key: Key): StoredAs<FlashData, Key> | undefined {
    this.#guard.noteRead("flash", key);
    return this.#messages().values.get(key) as StoredAs<FlashData, Key> | undefined;
  }

  /** Whether there is a message under a key. */
  has(key: KeyOf<FlashData>): boolean {
    return this.get(key) !== undefined;
  }

  /** `undefined` deletes the key. */
  set<Key extends KeyOf<FlashData>>(key: Key, value: AcceptedAs<FlashData, Key>): void {
    checkKey(key, "flash");
    const { values, kept } = this.#messages();
    if (kept.has(key)) this.#guard.allowChange("flash", key);
    kept.delete(key);
    if (value === undefined) values.delete(key);
    else values.set(key, value);
  }

  /** Gives the value that the key had. */
  delete<Key extends KeyOf<FlashData>>(key: Key): StoredAs<FlashData, Key> | undefined {
    const value = this.get(key);
    this.set<string>(key, undefined);
    return value;
  }
}

/** Messages for the next request that reads the flash. They can be read in this one too. */
export class Flash extends FlashNow {
  /** Sets messages for this request's own page, as before a `render`. */
  readonly now: FlashNow;
  readonly #messages: () => Messages;
  readonly #guard: Guard;

  /** @internal */
  constructor(messages: () => Messages, guard: Guard) {
    super(messages, guard);
    this.now = new FlashNow(messages, guard);
    this.#messages = messages;
    this.#guard = guard;
  }

  /** Whether there are no messages. */
  get isEmpty(): boolean {
    return this.keys().length === 0;
  }

  /** The keys of the messages. */
  keys(): string[] {
    this.#guard.noteRead("flash");
    return [...this.#messages().values.keys()];
  }

  /** Each key with its message. */
  entries(): [string, StorableValue][] {
    return this.keys().map((key) => [key, this.#messages().values.get(key) as StorableValue]);
  }

  [Symbol.iterator](): Iterator<[string, StorableValue]> {
    return this.entries().values();
  }

  /** The messages, by their keys. */
  toObject(): Record<string, StorableValue> {
    return Object.fromEntries(this.entries());
  }

  /** Refuses a value that is not a `StorableValue`. `undefined` deletes the key. */
  override set<Key extends KeyOf<FlashData>>(key: Key, value: AcceptedAs<FlashData, Key>): void {
    if (value !== undefined) this.#allowStoring(key, value);
    super.set(key, value);
    if (value !== undefined) this.#messages().kept.add(key);
  }

  /** Carries one message, or all of them, over to the next request. */
  keep(key?: KeyOf<FlashData>): void {
    const { values, kept } = this.#messages();
    for (const each of this.#keysMeant(key)) {
      if (!kept.has(each)) this.#allowStoring(each, values.get(each));
      kept.add(each);
    }
  }

  /** Drops one message, or all of them, when this request ends. */
  discard(key?: KeyOf<FlashData>): void {
    for (const each of this.#keysMeant(key)) this.now.set(each, this.#messages().values.get(each));
  }

  /** Drops every message now. */
  clear(): void {
    for (const key of this.#keysMeant()) this.now.set(key, undefined);
  }

  #keysMeant(key?: string): string[] {
    return [...this.#messages().values.keys()].filter((each) => key === undefined || each === key);
  }

  #allowStoring(key: string, value: unknown): void {
    serialize(value, "flash", key);
    this.#guard.allowChange("flash", key);
  }
}
