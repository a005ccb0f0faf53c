import { isThenable, type MaybePromise, toError } from "@millrace/support";
import { type Moment, now } from "../clock.js";
import { CacheStoreError } from "../errors.js";
import type { CacheLogger } from "../events.js";

const REST_AFTER_TIMEOUT = 1000;
const QUIET_PERIOD = 1000;

/** Runs a backend's operations so that they neither throw nor hang. */
export class Guard {
  logger: CacheLogger | undefined;
  readonly #name: string;
  readonly #timeout: number;
  #restingUntil: Moment | undefined;
  #lastMessage = "";
  #lastLoggedAt: Moment = 0;

  constructor(name: string, timeout: number, logger: CacheLogger | undefined) {
    this.#name = name;
    this.#timeout = timeout;
    this.logger = logger;
  }

  /** Gives `undefined` if the work fails. After a timeout it rests, so that a page of many entries waits only once. */
  run<T>(operation: string, work: () => MaybePromise<T>, timeout: number = this.#timeout): MaybePromise<T | undefined> {
    if (this.#restingUntil !== undefined) {
      if (now() < this.#restingUntil) return undefined;
      this.#restingUntil = undefined;
    }
    try {
      const result = work();
      return isThenable(result) ? this.#limit(operation, result as Promise<T>, timeout) : result;
    } catch (error) {
      return this.report(operation, error);
    }
  }

  /** An outage repeats one message, which is logged once a second. */
  report(operation: string, thrown: unknown): undefined {
    const err = toError(thrown);
    const message = `The ${this.#name} cache store could not ${operation}: ${err.message}`;
    if (message === this.#lastMessage && now() - this.#lastLoggedAt < QUIET_PERIOD) return undefined;
    this.#lastMessage = message;
    this.#lastLoggedAt = now();
    this.logger?.warn({ err }, message);
    return undefined;
  }

  #limit<T>(operation: string, work: Promise<T>, timeout: number): Promise<T | undefined> {
    return new Promise((resolve) => {
      let isSettled = false;
      const settle = (result: () => T | undefined): void => {
        if (isSettled) return;
        isSettled = true;
        clearTimeout(timer);
        resolve(result());
      };
      const giveUp = (): undefined => {
        this.#restingUntil = now() + REST_AFTER_TIMEOUT;
        return this.report(operation, new CacheStoreError(`no answer came within ${timeout} ms`));
      };
      // If it was this process that was busy, the answer is already here: let it be read first.
      const timer = setTimeout(() => setImmediate(settle, giveUp), timeout);
      work.then(
        (value) => settle(() => value),
        (error: unknown) => settle(() => this.report(operation, error)),
      );
    });
  }
}
