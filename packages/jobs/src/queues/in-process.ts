import { AsyncLocalStorage } from "node:async_hooks";
import { type Deferred, deferred } from "@millrace/support";
import { QueueError } from "../errors.js";
import { endsWithin, type Queue, type QueuedJob, type QueueSettings } from "./queue.js";

interface Turn {
  readonly job: QueuedJob;
  readonly executions: number;
}

const MOST_JOBS = 100_000;
/** A longer timer would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs jobs in the process that queued them, and keeps them nowhere else. */
export class InProcessQueue implements Queue {
  readonly #settings: QueueSettings;
  readonly #ready = new Set<Turn>();
  readonly #delayed = new Map<Turn, NodeJS.Timeout>();
  readonly #running = new Set<Turn>();
  /** A job would else inherit the context of whichever visitor's job made room for it. */
  readonly #withNoVisitor = AsyncLocalStorage.snapshot();
  #idle: Deferred<void> | undefined;

  constructor(settings: QueueSettings) {
    this.#settings = settings;
  }

  async add(job: QueuedJob, delay: number): Promise<void> {
    if (this.#ready.size + this.#delayed.size >= MOST_JOBS) {
      throw new QueueError(
        `${job.name} was not queued: ${MOST_JOBS} jobs are waiting in this process. Keep them in Redis.`,
      );
    }
    this.#schedule({ job, executions: 1 }, delay);
  }

  /** A job that waits for a retry gets it now. One that was put off to a later time is not run early, and is lost. */
  async drain(): Promise<void> {
    this.#idle ??= deferred();
    const { promise } = this.#idle;
    for (const [turn, timer] of this.#delayed) {
      if (turn.executions === 1) continue;
      clearTimeout(timer);
      this.#delayed.delete(turn);
      this.#ready.add(turn);
    }
    this.#advance();
    await endsWithin(this.#settings.shutdownTimeout, promise);
    this.#idle = undefined;
    this.#abandon();
  }

  #schedule(turn: Turn, delay: number): void {
    if (delay > 0) {
      const step = Math.min(delay, LONGEST_TIMER);
      this.#delayed.set(
        turn,
        setTimeout(() => this.#schedule(turn, delay - step), step),
      );
      return;
    }
    this.#delayed.delete(turn);
    this.#ready.add(turn);
    // On a later turn of the loop, the job is no part of the request that queued it.
    setImmediate(() => this.#advance());
  }

  #advance(): void {
    for (const turn of this.#ready) {
      if (this.#running.size >= this.#settings.concurrency) break;
      this.#ready.delete(turn);
      void this.#withNoVisitor(() => this.#run(turn));
    }
    if (this.#running.size === 0) this.#idle?.resolve();
  }

  async #run(turn: Turn): Promise<void> {
    const { job, executions } = turn;
    this.#running.add(turn);
    const failure = await this.#settings.attempt(job, executions);
    const isAbandoned = !this.#running.delete(turn);
    if (failure?.retryIn !== undefined && !isAbandoned)
      this.#schedule({ job, executions: executions + 1 }, failure.retryIn);
    setImmediate(() => this.#advance());
  }

  #abandon(): void {
    const lost = [...this.#running, ...this.#ready, ...this.#delayed.keys()];
    for (const timer of this.#delayed.values()) clearTimeout(timer);
    for (const turns of [this.#running, this.#ready, this.#delayed]) turns.clear();
    if (lost.length === 0) return;
    const names = [...new Set(lost.map(({ job }) => job.name))].join(", ");
    const message = `The app closed with ${lost.length} of its jobs not done (${names}). Give createJobs a Redis url to keep them.`;
    this.#settings.report(new QueueError(message), "Jobs were lost at shutdown");
  }
}
