import { loadOptional } from "@millrace/support";
import { FAILING_FAST, SELF_HEALING, withoutCommand } from "@millrace/support/redis";
import type { Job as BullJob, Queue as BullQueue, Worker } from "bullmq";
import type { Redis, RedisOptions } from "ioredis";
import { QueueError } from "../errors.js";
import { MOST_ATTEMPTS } from "../rules.js";
import { endsWithin, type Queue, type QueuedJob, type QueueSettings } from "./queue.js";

export interface RedisSettings extends QueueSettings {
  readonly url: string;
  readonly prefix: string;
  /** In milliseconds. */
  readonly stalledAfter: number;
}

const ADD_TIMEOUT = 5000;
/** Longer than any of BullMQ's blocking reads. */
const WORKER_SILENCE = 30_000;
const MOST_STALLS = 5;
/** How BullMQ's own failure begins. That of a job is an error's name, such as NotInstalledError. */
const STALLED = "job stalled";
const FAILED_JOBS_KEPT = 1000;
const QUIET_PERIOD = 10_000;
const FEATURE = "A job queue in Redis";

/** Asks BullMQ for another attempt after a pause that the job's own rules chose. */
class RetryLater extends Error {
  readonly pause: number;

  constructor(message: string, pause: number) {
    super(message);
    this.pause = pause;
  }
}

const loadBullMq = (): Promise<typeof import("bullmq")> => loadOptional("bullmq", FEATURE, () => import("bullmq"));

/** Jobs in Redis, kept by BullMQ and run by `work`. */
export class BullMqQueue implements Queue {
  readonly #settings: RedisSettings;
  readonly #queues = new Map<string, Promise<BullQueue>>();
  readonly #clients: Redis[] = [];
  readonly #workers: Worker[] = [];
  #producer: Promise<Redis> | undefined;
  #running = 0;
  #lastComplaintAt = Number.NEGATIVE_INFINITY;

  constructor(settings: RedisSettings) {
    this.#settings = settings;
  }

  async add(job: QueuedJob, delay: number): Promise<void> {
    await loadBullMq();
    const options = { jobId: job.id, delay, attempts: MOST_ATTEMPTS + MOST_STALLS, backoff: { type: "rules" } };
    try {
      this.#producer ??= this.#connect(FAILING_FAST);
      const client = await this.#producer;
      // BullMQ would wait for Redis without end, and queue the job long after its caller was told that it had not.
      if (client.status !== "ready") await client.ping();
      const adding = this.#queueNamed(job.queue, client).then((queue) => queue.add(job.name, job, options));
      if (!(await endsWithin(ADD_TIMEOUT, adding))) throw new Error(`no answer came within ${ADD_TIMEOUT} ms`);
    } catch (thrown) {
      this.#queues.delete(job.queue);
      const cause = withoutCommand(thrown);
      throw new QueueError(`${job.name} could not be queued in Redis: ${cause.message}`, { cause });
    }
  }

  async work(queueNames: readonly string[]): Promise<void> {
    const { Worker, UnrecoverableError } = await loadBullMq();
    const { attempt, concurrency, prefix, stalledAfter, report } = this.#settings;
    const connection = await this.#connect({
      ...SELF_HEALING,
      maxRetriesPerRequest: null,
      socketTimeout: WORKER_SILENCE,
    });
    const perform = async ({ data, attemptsMade }: BullJob<QueuedJob>): Promise<void> => {
      this.#running++;
      const failure = await attempt(data, attemptsMade + 1).finally(() => this.#running--);
      if (!failure) return;
      // Redis keeps this text, so it gets only the kind of error. The log has the rest.
      const { error, retryIn } = failure;
      throw retryIn === undefined ? new UnrecoverableError(error.name) : new RetryLater(error.name, retryIn);
    };
    for (const name of queueNames) {
      const worker = new Worker(name, perform, {
        connection,
        prefix,
        concurrency,
        lockDuration: stalledAfter,
        stalledInterval: stalledAfter,
        maxStalledCount: MOST_STALLS,
        removeOnComplete: { count: 0 },
        removeOnFail: { count: FAILED_JOBS_KEPT },
        settings: { backoffStrategy: (_made, _type, error) => (error instanceof RetryLater ? error.pause : 0) },
      });
      worker.on("error", (error) => this.#complain(error));
      worker.on("failed", (job, { message }) => {
        if (!message.startsWith(STALLED)) return;
        report(
          new QueueError(`${job?.name} was given up, because its worker died ${MOST_STALLS + 1} times.`),
          "A job failed",
        );
      });
      this.#workers.push(worker);
    }
  }

  /** A job that outlasts the timeout stays in Redis, and another worker runs it again. */
  async drain(): Promise<void> {
    // With Redis away BullMQ would wait for it, though there is no job to finish.
    const hasNothingToWaitFor = this.#running === 0 && this.#clients.some(({ status }) => status !== "ready");
    const closing = this.#workers.splice(0).map((worker) => worker.close(hasNothingToWaitFor));
    await endsWithin(this.#settings.shutdownTimeout, Promise.allSettled(closing));
  }

  async close(): Promise<void> {
    this.#queues.clear();
    this.#producer = undefined;
    for (const client of this.#clients.splice(0)) client.disconnect();
  }

  async #connect(options: RedisOptions): Promise<Redis> {
    const { Redis } = await loadOptional("ioredis", FEATURE, () => import("ioredis"));
    const client = new Redis(this.#settings.url, options as object).on("error", (error: Error) =>
      this.#complain(error),
    );
    this.#clients.push(client);
    return client;
  }

  #queueNamed(name: string, connection: Redis): Promise<BullQueue> {
    const open = async (): Promise<BullQueue> => {
      const { Queue } = await loadBullMq();
      // The client's own listener hears the same errors.
      return new Queue(name, { connection, prefix: this.#settings.prefix }).on("error", () => {});
    };
    if (!this.#queues.has(name)) this.#queues.set(name, open());
    return this.#queues.get(name)!;
  }

  /** An outage repeats one error many times a second. */
  #complain(error: Error): void {
    if (performance.now() - this.#lastComplaintAt < QUIET_PERIOD) return;
    this.#lastComplaintAt = performance.now();
    this.#settings.report(withoutCommand(error), "The job queue cannot use Redis");
  }
}
