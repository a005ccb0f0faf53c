import type { Attempt, Queue, QueuedJob } from "./queue.js";

/** A job that waits in a test's queue. */
export interface EnqueuedJob {
  /** The name of its class. */
  readonly name: string;
  /** The name of its queue. */
  readonly queue: string;
  /** What it was queued with. */
  readonly args: readonly unknown[];
  /** When it would run, if it was put off. */
  readonly at: Date | undefined;
}

const MOST_ATTEMPTS_AT_ONCE = 10_000;

/** Holds jobs until a test runs them. */
export class HeldQueue implements Queue {
  readonly #attempt: Attempt;
  readonly #held = new Map<QueuedJob, EnqueuedJob>();

  constructor(attempt: Attempt) {
    this.#attempt = attempt;
  }

  get jobs(): EnqueuedJob[] {
    return [...this.#held.values()];
  }

  async add(job: QueuedJob, delay: number, args: readonly unknown[]): Promise<void> {
    const at = delay > 0 ? new Date(Date.now() + delay) : undefined;
    this.#held.set(job, { name: job.name, queue: job.queue, args, at });
  }

  /** Skips every pause, and throws a job's last failure. */
  async performAll(): Promise<void> {
    let count = 0;
    for (const job of this.#held.keys()) {
      this.#held.delete(job);
      for (let executions = 1; ; executions++) {
        if (++count > MOST_ATTEMPTS_AT_ONCE)
          throw new RangeError(`${job.name} and the jobs before it queue others without end.`);
        const failure = await this.#attempt(job, executions);
        if (!failure) break;
        if (failure.retryIn === undefined) throw failure.error;
      }
    }
  }

  clear(): void {
    this.#held.clear();
  }
}
