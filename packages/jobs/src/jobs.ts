import { defineService, notAttached, type Service } from "@millrace/app";
import { assertKnownOptions } from "@millrace/support";
import { Dispatcher } from "./dispatcher.js";
import { Job, type JobClass, type JobService, SERVICE } from "./job.js";
import type { EnqueuedJob } from "./queues/held.js";
import { type JobsOptions, resolveSettings } from "./settings.js";

/** An app's jobs, as `createJobs` gives them. */
export interface Jobs extends Service {
  /** The class that the app's jobs extend. */
  readonly Job: typeof Job;
  /** Runs the jobs that wait in Redis, until the app closes, as `millrace work` does. Gives the queues' names. */
  work(options?: { queues?: readonly string[] | undefined }): Promise<string[]>;
  /** In tests: the jobs that wait, oldest first. */
  readonly enqueued: readonly EnqueuedJob[];
  /** In tests: runs the jobs that wait, and those that they queue, with no pauses. Throws a job's last failure. */
  performEnqueued(): Promise<void>;
  /** In tests: forgets the jobs that wait. */
  clearEnqueued(): void;
}

const WORK_OPTIONS: ReadonlySet<string> = new Set(["queues"]);

const dispatchers = new WeakMap<Jobs, Dispatcher>();

function dispatcherOf(jobs: Jobs): Dispatcher {
  const dispatcher = dispatchers.get(jobs);
  if (!dispatcher) throw notAttached("jobs");
  return dispatcher;
}

/** Lets a worker find a job that the framework defines, and which is therefore not in `app/jobs`. */
export function registerJob(jobs: Jobs, jobClass: JobClass): void {
  dispatcherOf(jobs).runner.classes.nameOf(jobClass);
}

/**
 * Background jobs, for `createApp`'s `services`.
 *
 * @example
 * export const jobs = createJobs({ url: process.env.REDIS_URL });
 * export abstract class ApplicationJob extends jobs.Job {}
 */
export function createJobs(options: JobsOptions = {}): Jobs {
  const settings = resolveSettings(options);

  abstract class AppJob extends Job {
    static readonly [SERVICE]: JobService = {
      enqueue: async (...call) => dispatcherOf(jobs).enqueue(...call),
      performNow: async (...call) => dispatcherOf(jobs).runner.perform(...call),
    };
  }

  const facade: Omit<Jobs, "serviceName"> = {
    Job: AppJob,
    async work(workOptions = {}) {
      assertKnownOptions(workOptions, WORK_OPTIONS, "work");
      return dispatcherOf(jobs).work(workOptions.queues);
    },
    get enqueued() {
      return dispatcherOf(jobs).held.jobs;
    },
    performEnqueued: async () => dispatcherOf(jobs).held.performAll(),
    clearEnqueued: () => dispatchers.get(jobs)?.held.clear(),
  };
  const jobs: Jobs = defineService("jobs", facade, {
    attach(host) {
      const dispatcher = new Dispatcher(host, settings, AppJob);
      dispatchers.set(jobs, dispatcher);
      const { queue } = dispatcher;
      return { drain: async () => queue.drain?.(), close: async () => queue.close?.() };
    },
  });
  return jobs;
}
