import { MillraceError } from "@millrace/support";

export const LONGEST_WAIT_MS = 30_000;

export const waitedTooLong = (): MillraceError =>
  new MillraceError(
    `A write waited ${LONGEST_WAIT_MS / 1000} s for another transaction to end. ` +
      "Keep slow work out of transactions, and inside one, await no write that was started outside it.",
  );

/** Lets one holder go at a time, in the order in which they asked. */
export class Turns {
  readonly #waiting = new Set<() => void>();
  #isTaken = false;

  async take(): Promise<void> {
    if (!this.#isTaken) {
      this.#isTaken = true;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#waiting.delete(begin);
        reject(waitedTooLong());
      }, LONGEST_WAIT_MS);
      const begin = (): void => {
        clearTimeout(timer);
        resolve();
      };
      this.#waiting.add(begin);
    });
  }

  pass(): void {
    const [next] = this.#waiting;
    if (next === undefined) this.#isTaken = false;
    else {
      this.#waiting.delete(next);
      next();
    }
  }

  async run<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.take();
    try {
      return await work();
    } finally {
      this.pass();
    }
  }
}
