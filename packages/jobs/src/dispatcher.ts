import type { ServiceHost } from "@millrace/app";
import { MillraceError, nowOrAfterCommit } from "@millrace/support";
import { checkedQueueName, DEFAULT_QUEUE, type EnqueueOptions, type Job, type JobClass, queueOf } from "./job.js";
import { BullMqQueue } from "./queues/bullmq.js";
import { HeldQueue } from "./queues/held.js";
import { InProcessQueue } from "./queues/in-process.js";
import type { Attempt, Queue } from "./queues/queue.js";
import { Runner } from "./runner.js";
import { dueTimeOf, type JobsSettings } from "./settings.js";

function queueFor(host: ServiceHost, settings: JobsSettings, attempt: Attempt): Queue {
  if (host.env === "test") return new HeldQueue(attempt);
  const shared = { ...settings, attempt, report: host.reportError };
  return settings.url === undefined ? new InProcessQueue(shared) : new BullMqQueue({ ...shared, url: settings.url });
}

/** One app's jobs: where they wait, and what runs them. */
export class Dispatcher {
  readonly runner: Runner;
  readonly queue: Queue;

  constructor(host: ServiceHost, settings: JobsSettings, base: typeof Job) {
    this.runner = new Runner(host, base);
    this.queue = queueFor(host, settings, (job, executions) => this.runner.attempt(job, executions));
  }

  get held(): HeldQueue {
    if (this.queue instanceof HeldQueue) return this.queue;
    throw new MillraceError('Jobs wait for a test only when the app\'s env is "test".');
  }

  async enqueue(jobClass: JobClass, args: readonly unknown[], options: EnqueueOptions): Promise<void> {
    const dueAt = dueTimeOf(options);
    const job = this.runner.pack(jobClass, args);
    await nowOrAfterCommit(() => this.queue.add(job, Math.max(0, dueAt - Date.now()), args));
  }

  /** Gives the names of the queues that it now works on. */
  async work(only: readonly string[] | undefined): Promise<string[]> {
    if (!(this.queue instanceof BullMqQueue)) {
      throw new MillraceError(
        "These jobs run inside the app, so there is nothing for a worker to do. Set REDIS_URL, which createJobs takes as its url.",
      );
    }
    const known = [...new Set([DEFAULT_QUEUE, ...(await this.runner.classes.all()).map(queueOf)])];
    const unknown = only?.map(checkedQueueName).find((name) => !known.includes(name));
    if (unknown)
      throw new MillraceError(`No job is in a queue named "${unknown}". The queues are: ${known.join(", ")}.`);
    const names = [...new Set(only ?? known)];
    await this.queue.work(names);
    return names;
  }
}
