import { isThenable, type MaybePromise, toError } from "@millrace/support";
import { SessionUnavailableError } from "../errors.js";

function unavailable(thrown: unknown): SessionUnavailableError {
  const cause = toError(thrown);
  return new SessionUnavailableError(`The session store is unavailable: ${cause.message}`, { cause });
}

/** Whatever goes wrong in a store, and a wait past the timeout, is a `SessionUnavailableError`. */
export function callStore<T>(call: () => MaybePromise<T>, timeout: number): MaybePromise<T> {
  let answer: MaybePromise<T>;
  try {
    answer = call();
  } catch (error) {
    throw unavailable(error);
  }
  if (!isThenable(answer)) return answer;
  return new Promise<T>((resolve, reject) => {
    const giveUp = (): void => reject(unavailable(new Error(`it gave no answer within ${timeout} ms`)));
    // One more turn of the loop, so that an answer which waited behind blocking work is still read.
    const timer = setTimeout(() => setImmediate(giveUp), timeout);
    Promise.resolve(answer)
      .then(resolve, (error: unknown) => reject(unavailable(error)))
      .finally(() => clearTimeout(timer));
  });
}
