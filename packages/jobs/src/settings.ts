import { ArgumentError, assertKnownOptions, type Duration, describeValue, toMilliseconds } from "@millrace/support";
import { checkedNamespace, checkedRedisUrl } from "@millrace/support/redis";
import type { EnqueueOptions } from "./job.js";

/** The options of `createJobs`. */
export interface JobsOptions {
  /** A Redis, in which BullMQ keeps the jobs until `millrace work` runs them. Without one they run in the app's process. */
  url?: string | undefined;
  /** Keeps this app's jobs apart from those of others on the same Redis. */
  namespace?: string | undefined;
  /** How many jobs one process runs at once; with Redis, for each queue. Default 5. */
  concurrency?: number | undefined;
  /** How long closing the app waits for jobs. Default `"25s"`. */
  shutdownTimeout?: Duration | undefined;
  /** How long a worker may be silent before another takes over its job. Default `"30s"`. */
  stalledAfter?: Duration | undefined;
}

export interface JobsSettings {
  readonly url: string | undefined;
  readonly prefix: string;
  readonly concurrency: number;
  readonly shutdownTimeout: number;
  readonly stalledAfter: number;
}

const OPTIONS: ReadonlySet<string> = new Set(["url", "namespace", "concurrency", "shutdownTimeout", "stalledAfter"]);
const ENQUEUE_OPTIONS: ReadonlySet<string> = new Set(["wait", "waitUntil"]);
const MOST_AT_ONCE = 1000;

export function resolveSettings(options: JobsOptions): JobsSettings {
  assertKnownOptions(options, OPTIONS, "createJobs");
  const { concurrency = 5, shutdownTimeout = "25s", stalledAfter = "30s" } = options;
  if (!Number.isInteger(concurrency) || concurrency < 1 || concurrency > MOST_AT_ONCE) {
    throw new ArgumentError(
      `concurrency must be a whole number from 1 to ${MOST_AT_ONCE}, not ${describeValue(concurrency)}.`,
    );
  }
  return {
    url: checkedRedisUrl(options.url, "createJobs"),
    prefix: `millrace:jobs:${checkedNamespace(options.namespace, "createJobs")}`,
    concurrency,
    shutdownTimeout: toMilliseconds(shutdownTimeout, "shutdownTimeout"),
    stalledAfter: toMilliseconds(stalledAfter, "stalledAfter"),
  };
}

/** The time at which a job becomes due, or 0 for at once. */
export function dueTimeOf(options: EnqueueOptions): number {
  assertKnownOptions(options, ENQUEUE_OPTIONS, "A job's delay");
  const { wait, waitUntil } = options;
  if (waitUntil === undefined) return wait === undefined ? 0 : Date.now() + toMilliseconds(wait, "wait");
  if (wait !== undefined) throw new ArgumentError("A job takes wait or waitUntil, not both.");
  if (waitUntil instanceof Date && !Number.isNaN(waitUntil.getTime())) return waitUntil.getTime();
  throw new ArgumentError(`waitUntil must be a valid Date, not ${describeValue(waitUntil)}.`);
}
