import type { Moment } from "./clock.js";

/** What a visitor finds: a value, the job of making it, or a stale value together with the job of renewing it. */
export type Turn<T> = { value: T; lead: Lead<T> | undefined } | { value: undefined; lead: Lead<T> };

interface Waiter<T> {
  readonly startedAt: Moment;
  wake(turn: Turn<T>): void;
}

/** The job of making one value. Its holder must end it in one of these ways; only the first call counts. */
export class Lead<T> {
  readonly startedAt: Moment;
  #flight: Flight<T> | undefined;

  constructor(startedAt: Moment, flight?: Flight<T>) {
    this.startedAt = startedAt;
    this.#flight = flight;
  }

  /** `isCurrent` is false when the value was expired while it was being made. */
  share(value: T, isCurrent: boolean): void {
    this.#take()?.share(this, value, isCurrent);
  }

  /** The result is not for others, so they all make their own, at once. */
  decline(): void {
    this.#take()?.release();
  }

  /** The work failed: another tries. */
  fail(): void {
    this.#take()?.fail(this);
  }

  /** The holder left: another takes over. */
  abandon(): void {
    this.#take()?.handOver(this);
  }

  #take(): Flight<T> | undefined {
    const flight = this.#flight;
    this.#flight = undefined;
    return flight;
  }
}

/** One value being made, and those who wait for it. */
export class Flight<T> {
  /** Set once a current value has been shared. */
  value: T | undefined;
  readonly #patience: number;
  #onEnd: (() => void) | undefined;
  #lead: Lead<T> | undefined;
  #waiters: Waiter<T>[] = [];
  #timer: NodeJS.Timeout | undefined;
  #hasFailed = false;

  constructor(patience: number, onEnd: () => void) {
    this.#patience = patience;
    this.#onEnd = onEnd;
  }

  appoint(startedAt: Moment): Lead<T> {
    this.#lead = new Lead(startedAt, this);
    return this.#lead;
  }

  wait(startedAt: Moment): Promise<Turn<T>> {
    this.#watchLead();
    return new Promise((wake) => this.#waiters.push({ startedAt, wake }));
  }

  share(lead: Lead<T>, value: T, isCurrent: boolean): void {
    // An expired value is still good enough for a waiter whose own render would have begun no later.
    const isServed = (waiter: Waiter<T>): boolean => isCurrent || waiter.startedAt <= lead.startedAt;
    for (const waiter of this.#waiters.filter(isServed)) waiter.wake({ value, lead: undefined });
    this.#waiters = this.#waiters.filter((waiter) => !isServed(waiter));
    if (!isCurrent) return this.handOver(lead);
    this.value = value;
    this.release();
  }

  /** After a second failure the rest stop queueing, or the last would wait for every other to fail in turn. */
  fail(lead: Lead<T>): void {
    if (this.#hasFailed) return this.release();
    this.#hasFailed = true;
    this.handOver(lead);
  }

  /** The newest waiter leads, because what it makes is fresh enough for all the others. */
  handOver(lead: Lead<T> | undefined): void {
    if (lead !== this.#lead) return;
    const next = this.#waiters.pop();
    if (!next) return this.release();
    this.#stopWatching();
    next.wake({ value: undefined, lead: this.appoint(next.startedAt) });
    if (this.#waiters.length > 0) this.#watchLead();
  }

  release(): void {
    this.#stopWatching();
    this.#onEnd?.();
    this.#onEnd = undefined;
    for (const { startedAt, wake } of this.#waiters.splice(0)) wake({ value: undefined, lead: new Lead(startedAt) });
  }

  /** A lead that hangs, or streams to a client that has stopped reading, holds nobody up for long. */
  #watchLead(): void {
    this.#timer ??= setTimeout(() => this.handOver(this.#lead), this.#patience);
  }

  #stopWatching(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}

/** Lets concurrent misses on one key do their work once. */
export class Flights<T> {
  readonly #open = new Map<string, Flight<T>>();

  find(key: string): Flight<T> | undefined {
    return this.#open.get(key);
  }

  /** `patience` is how many milliseconds others wait for a lead before one of them takes over. */
  lead(key: string, startedAt: Moment, patience: number): Lead<T> {
    const flight = new Flight<T>(patience, () => this.#open.delete(key));
    this.#open.set(key, flight);
    return flight.appoint(startedAt);
  }
}
