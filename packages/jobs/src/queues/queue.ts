/** A job as a queue holds it. This is a stored format: another release's worker may read it. */
export interface QueuedJob {
  readonly version: 1;
  readonly id: string;
  /** The name of its class. */
  readonly name: string;
  readonly queue: string;
  /** As `packArguments` wrote them. */
  readonly args: string;
}

/** An attempt that threw. */
export interface Failure {
  readonly error: Error;
  /** The pause before the next attempt in milliseconds, unless this was the last. */
  readonly retryIn: number | undefined;
}

/** Makes one attempt, logs it and reports a last failure. It never rejects. */
export type Attempt = (job: QueuedJob, executions: number) => Promise<Failure | undefined>;

/** Where jobs wait. */
export interface Queue {
  /** `args` are those of the call, for a test to look at. */
  add(job: QueuedJob, delay: number, args: readonly unknown[]): Promise<void>;
  /** Lets the work that can finish do so. */
  drain?(): Promise<void>;
  close?(): Promise<void>;
}

export interface QueueSettings {
  readonly attempt: Attempt;
  readonly concurrency: number;
  /** In milliseconds. */
  readonly shutdownTimeout: number;
  report(error: Error, message: string): void;
}

/** Whether `work` ended within the time. */
export async function endsWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<false>((resolve) => {
    timer = setTimeout(resolve, milliseconds, false);
  });
  return Promise.race([work.then(() => true), timeout]).finally(() => clearTimeout(timer));
}
