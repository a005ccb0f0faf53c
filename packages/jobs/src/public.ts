export { DeserializationError, QueueError } from "./errors.js";
export type { EnqueueOptions, Job } from "./job.js";
export { createJobs, type Jobs } from "./jobs.js";
export type { EnqueuedJob } from "./queues/held.js";
export type { RetryOptions } from "./rules.js";
export type { JobsOptions } from "./settings.js";
