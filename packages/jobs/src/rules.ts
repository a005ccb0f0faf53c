import { ArgumentError, assertKnownOptions, type Duration, describeValue, toMilliseconds } from "@millrace/support";
import { DeserializationError } from "./errors.js";

/** An error's class, or a list of them. */
export type ErrorClasses =
  (abstract new (...args: never[]) => Error) | readonly (abstract new (...args: never[]) => Error)[];

/** How a job is tried again. */
export interface RetryOptions {
  /** The pause before the next attempt. The default, `"polynomiallyLonger"`, is about 3 s, 18 s, 83 s, 4 min and so on. */
  wait?: Duration | "polynomiallyLonger" | ((executions: number) => Duration) | undefined;
  /** How many times the job runs in all, from 1 to 100. Default 5. */
  attempts?: number | undefined;
}

/** What becomes of a job that has thrown. A number is the pause before its next attempt, in milliseconds. */
export type Verdict = number | "discard" | "fail";

interface Rule {
  matches(error: Error): boolean;
  judge(executions: number): Verdict;
}

export const MOST_ATTEMPTS = 100;

const RETRY_OPTIONS: ReadonlySet<string> = new Set(["wait", "attempts"]);
const JITTER = 0.15;
const DEEPEST_CAUSE = 10;

const rulesByClass = new WeakMap<object, Rule[]>();

function retrying(options: RetryOptions): Rule["judge"] {
  assertKnownOptions(options, RETRY_OPTIONS, "retryOn");
  const { wait = "polynomiallyLonger", attempts = 5 } = options;
  if (!Number.isInteger(attempts) || attempts < 1 || attempts > MOST_ATTEMPTS) {
    throw new ArgumentError(
      `attempts must be a whole number from 1 to ${MOST_ATTEMPTS}, not ${describeValue(attempts)}.`,
    );
  }
  const pauseAfter = (executions: number): number => {
    if (wait === "polynomiallyLonger") return (executions ** 4 + 2) * 1000;
    return toMilliseconds(typeof wait === "function" ? wait(executions) : wait, "retryOn's wait");
  };
  if (typeof wait !== "function") pauseAfter(1);
  // Jobs that failed together should not all come back together.
  return (executions) =>
    executions < attempts ? Math.ceil(pauseAfter(executions) * (1 + JITTER * Math.random())) : "fail";
}

/** A template wraps what it throws, so a rule must see through that. */
function causesOf(error: Error): unknown[] {
  const causes: unknown[] = [];
  for (let each: unknown = error; each instanceof Error && causes.length < DEEPEST_CAUSE; each = each.cause)
    causes.push(each);
  return causes;
}

function addRule(jobClass: object, errors: ErrorClasses, judge: Rule["judge"], macro: string): void {
  const classes = [errors].flat();
  if (classes.length === 0 || classes.some((each) => typeof each !== "function")) {
    throw new ArgumentError(`${macro} needs an error's class, or a list of them, not ${describeValue(errors)}.`);
  }
  const matches = (error: Error): boolean =>
    causesOf(error).some((cause) => classes.some((each) => cause instanceof each));
  rulesByClass.set(jobClass, [{ matches, judge }, ...(rulesByClass.get(jobClass) ?? [])]);
}

export function addRetryRule(jobClass: object, errors: ErrorClasses, options: RetryOptions): void {
  addRule(jobClass, errors, retrying(options), "retryOn");
}

export function addDiscardRule(jobClass: object, errors: ErrorClasses): void {
  addRule(jobClass, errors, () => "discard", "discardOn");
}

const byDefault: Rule["judge"] = retrying({});

/** The last rule declared wins, and a class's own before its parent's. */
export function verdictOn(jobClass: object | undefined, error: Error, executions: number): Verdict {
  for (let each = jobClass; each; each = Object.getPrototypeOf(each)) {
    const rule = rulesByClass.get(each)?.find(({ matches }) => matches(error));
    if (rule) return rule.judge(executions);
  }
  return error instanceof DeserializationError ? "fail" : byDefault(executions);
}
