import { andThen, isThenable, type MaybePromise } from "@millrace/support";
import { type Moment, now } from "../clock.js";
import type { Backend, Expiry } from "./contract.js";
import type { Guard } from "./guard.js";

const RETRY_INTERVAL = 250;
const MOST_OWED = 10_000;
const CLEAR_TIMEOUT = 30_000;

/**
 * Carries expiries to a backend. One that fails is owed: it is tried again until it succeeds, and until then the
 * backend is not read, since it may hold what the app has expired.
 */
export class Expiries {
  lastRequestedAt: Moment = Number.NEGATIVE_INFINITY;
  readonly #backend: Backend;
  readonly #guard: Guard;
  readonly #underway = new Set<Promise<unknown>>();
  readonly #owedKeys = new Set<string>();
  readonly #owedTags = new Set<string>();
  #isTotalOwed = false;
  #retry: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(backend: Backend, guard: Guard) {
    this.#backend = backend;
    this.#guard = guard;
  }

  request(expiry: Expiry): MaybePromise<boolean> {
    // An app may listen again after it has closed.
    this.#isClosed = false;
    this.lastRequestedAt = now();
    return this.#send(expiry);
  }

  /** Whether every expiry asked for so far has taken effect. Waits for those that are under way. */
  areDone(): MaybePromise<boolean> {
    if (this.#retry !== undefined) return false;
    return this.#underway.size === 0 || Promise.all(this.#underway).then(() => this.#retry === undefined);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.#underway);
    if (this.#retry !== undefined) await this.#sendOwed();
  }

  #send(expiry: Expiry): MaybePromise<boolean> {
    const timeout = expiry.isTotal ? CLEAR_TIMEOUT : undefined;
    const attempt = this.#guard.run("expire entries", () => this.#backend.expire(expiry), timeout);
    const result = andThen(attempt, (hadEntry) => hadEntry ?? this.#owe(expiry));
    if (isThenable(result)) {
      this.#underway.add(result);
      result.then(() => this.#underway.delete(result));
    }
    return result;
  }

  #owe({ keys, tags, isTotal }: Expiry): false {
    for (const key of keys) this.#owedKeys.add(key);
    for (const tag of tags) this.#owedTags.add(tag);
    this.#isTotalOwed ||= isTotal || this.#owedKeys.size + this.#owedTags.size > MOST_OWED;
    if (this.#isTotalOwed) this.#forgetNames();
    if (!this.#isClosed) this.#retry ??= setTimeout(() => this.#sendOwed(), RETRY_INTERVAL).unref();
    return false;
  }

  #sendOwed(): MaybePromise<boolean> {
    const owed = { keys: [...this.#owedKeys], tags: [...this.#owedTags], isTotal: this.#isTotalOwed };
    clearTimeout(this.#retry);
    this.#retry = undefined;
    this.#isTotalOwed = false;
    this.#forgetNames();
    return this.#send(owed);
  }

  #forgetNames(): void {
    this.#owedKeys.clear();
    this.#owedTags.clear();
  }
}
