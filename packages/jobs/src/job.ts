import { ArgumentError, type Duration, describeValue } from "@millrace/support";
import type { Logger } from "pino";
import { addDiscardRule, addRetryRule, type ErrorClasses, type RetryOptions } from "./rules.js";

/** When a job is to run. */
export interface EnqueueOptions {
  /** Not before this long has passed. */
  wait?: Duration | undefined;
  /** Not before this moment. */
  waitUntil?: Date | undefined;
}

/** A job with its delay chosen, as `set` gives it. */
export interface ConfiguredJob<Args extends readonly unknown[]> {
  /** Queues the job. */
  performLater(...args: Args): Promise<void>;
}

export type JobClass = new () => Job;

/** What a job's class needs of the service that made its base. */
export interface JobService {
  enqueue(jobClass: JobClass, args: readonly unknown[], options: EnqueueOptions): Promise<void>;
  performNow(jobClass: JobClass, args: readonly unknown[]): Promise<unknown>;
}

export const SERVICE: unique symbol = Symbol("service");
const QUEUE: unique symbol = Symbol("queue");
const QUEUE_NAME = /^\w[\w-]{0,63}$/;

type Declared = { [SERVICE]: JobService; [QUEUE]?: string };

const declared = (jobClass: object): Declared => jobClass as Declared;

export const DEFAULT_QUEUE = "default";

export const queueOf = (jobClass: object): string => declared(jobClass)[QUEUE] ?? DEFAULT_QUEUE;

export function checkedQueueName(name: string): string {
  if (typeof name === "string" && QUEUE_NAME.test(name)) return name;
  throw new ArgumentError(`A queue's name must be up to 64 letters, digits, "_" or "-", not ${describeValue(name)}.`);
}

/**
 * Work that runs outside a request. One that throws is tried five times in all, with growing pauses.
 *
 * @example
 * export class RestockJob extends ApplicationJob {
 *   async perform(product: Product, count: number) {}
 * }
 * await RestockJob.set({ wait: "5m" }).performLater(product, 12);
 */
export abstract class Job {
  /** The same for every attempt at one job. */
  declare readonly jobId: string;
  /** Which attempt this is, from 1. */
  declare readonly executions: number;
  /** The app's log, with the job's name and id on each line. */
  declare readonly logger: Logger;

  /** Does the work. It may run more than once, so it should be safe to repeat. */
  abstract perform(...args: never[]): unknown;

  /** Queues the job, or, inside a transaction, has it queued after the commit. A record travels as its id. */
  static performLater<Self extends Job>(this: new () => Self, ...args: Parameters<Self["perform"]>): Promise<void> {
    return declared(this)[SERVICE].enqueue(this, args, {});
  }

  /** Runs the job here and now, once, and throws what it throws. */
  static performNow<Self extends Job>(
    this: new () => Self,
    ...args: Parameters<Self["perform"]>
  ): Promise<Awaited<ReturnType<Self["perform"]>>> {
    return declared(this)[SERVICE].performNow(this, args) as Promise<Awaited<ReturnType<Self["perform"]>>>;
  }

  /** Delays the job: `set({ wait: "5m" }).performLater()`. */
  static set<Self extends Job>(
    this: new () => Self,
    options: EnqueueOptions,
  ): ConfiguredJob<Parameters<Self["perform"]>> {
    return { performLater: (...args) => declared(this)[SERVICE].enqueue(this, args, options) };
  }

  /** Puts this class's jobs in a queue of their own, which `millrace work --queues` can give its own workers. */
  static queueAs(name: string): void {
    declared(this)[QUEUE] = checkedQueueName(name);
  }

  /** Chooses how often, and after what pause, the job is tried again when it throws one of these. */
  static retryOn(errors: ErrorClasses, options: RetryOptions = {}): void {
    addRetryRule(this, errors, options);
  }

  /** Drops the job, with no retry and no report, when it throws one of these. */
  static discardOn(errors: ErrorClasses): void {
    addDiscardRule(this, errors);
  }
}
