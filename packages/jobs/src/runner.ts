import { randomUUID } from "node:crypto";
import { errorFields, type ServiceHost } from "@millrace/app";
import { MillraceError, toError } from "@millrace/support";
import { isFindable, packArguments, unpackArguments } from "./arguments.js";
import { ClassIndex } from "./class-index.js";
import { type Job, type JobClass, queueOf } from "./job.js";
import type { Failure, QueuedJob } from "./queues/queue.js";
import { type Verdict, verdictOn } from "./rules.js";

/** Turns a call into what a queue can hold, and that back into a call. */
export class Runner {
  readonly classes: ClassIndex;
  readonly #models: ClassIndex;
  readonly #host: ServiceHost;

  constructor(host: ServiceHost, base: typeof Job) {
    this.#host = host;
    this.classes = new ClassIndex(host, "app/jobs", (each) => each.prototype instanceof base);
    this.#models = new ClassIndex(host, "app/models", isFindable);
  }

  pack(jobClass: JobClass, args: readonly unknown[]): QueuedJob {
    const name = this.classes.nameOf(jobClass);
    return {
      version: 1,
      id: randomUUID(),
      name,
      queue: queueOf(jobClass),
      args: packArguments(args, this.#models, name),
    };
  }

  async perform(
    jobClass: JobClass,
    args: readonly unknown[],
    jobId: string = randomUUID(),
    executions = 1,
  ): Promise<unknown> {
    const logger = this.#host.logger.child({ job: jobClass.name, jobId });
    return Object.assign(new jobClass(), { jobId, executions, logger }).perform(...(args as never[]));
  }

  /** Arguments are never logged, since they may hold anything. */
  async attempt(queued: QueuedJob, executions: number): Promise<Failure | undefined> {
    const { logger } = this.#host;
    const startedAt = performance.now();
    const fields = (): object => {
      const totalMs = Math.round(performance.now() - startedAt);
      return { job: queued.name, jobId: queued.id, executions, totalMs };
    };
    let jobClass: JobClass | undefined;
    try {
      // This is retried, like a class that is missing: during a deploy, a newer worker may take the next attempt.
      if (queued.version !== 1)
        throw new MillraceError("A newer version of Millrace queued this job. Upgrade this worker.");
      jobClass = (await this.classes.named(queued.name)) as JobClass;
      await this.perform(jobClass, await unpackArguments(queued.args, this.#models), queued.id, executions);
      logger.info(fields(), "A job was done");
      return undefined;
    } catch (thrown) {
      const error = toError(thrown);
      const verdict = this.#judge(jobClass, error, executions);
      if (verdict === "fail") this.#host.reportError(error, "A job failed", fields());
      else if (verdict === "discard") logger.info({ ...fields(), reason: error.name }, "A job was discarded");
      else
        logger.warn(
          { ...fields(), ...errorFields(error), retryInMs: verdict },
          "A job failed, and will be tried again",
        );
      return verdict === "discard" ? undefined : { error, retryIn: verdict === "fail" ? undefined : verdict };
    }
  }

  #judge(jobClass: JobClass | undefined, error: Error, executions: number): Verdict {
    try {
      return verdictOn(jobClass, error, executions);
    } catch (thrown) {
      this.#host.reportError(toError(thrown), "A job's wait function failed");
      return "fail";
    }
  }
}
