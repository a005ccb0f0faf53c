import { ArgumentError, describeValue } from "@millrace/support";
import type { Controller, ControllerClass } from "../controller.js";
import { declare } from "../declarations.js";
import type { Members } from "../members.js";
import { assertNameOrFunction, assertOptions, toList } from "./filters.js";

export type ErrorClass<E extends Error = Error> = abstract new (...args: never[]) => E;

/** The name of a method that takes the error, or a function of the controller and the error. */
export type RescueHandler<C = Controller, E = Error> = string | ((controller: C, error: E) => unknown);

export interface DeclaredRescue {
  readonly errorClass: ErrorClass;
  readonly handler: RescueHandler<never, never>;
}

export interface Rescue {
  readonly errorClass: ErrorClass;
  handle(controller: Controller, error: Error): unknown;
}

const RESCUE_OPTIONS: ReadonlySet<string> = new Set(["with"]);
const DEEPEST_CAUSE = 16;

export function declareRescue(
  owner: ControllerClass,
  errorClasses: ErrorClass | readonly ErrorClass[],
  given: RescueHandler<never, never> | { with: RescueHandler<never, never> },
): void {
  const isOptions = typeof given === "object" && given !== null;
  if (isOptions) assertOptions(given, RESCUE_OPTIONS, "rescueFrom");
  const handler = isOptions ? given.with : given;
  assertNameOrFunction(handler, "The handler of rescueFrom");
  for (const errorClass of errorClasses === undefined ? [errorClasses] : toList(errorClasses)) {
    if (typeof errorClass !== "function" || !errorClass.prototype) {
      throw new ArgumentError(`rescueFrom takes an error class or a list of them, not ${describeValue(errorClass)}.`);
    }
    declare(owner, ({ rescues }) => void rescues.push({ errorClass, handler }));
  }
}

export function compileRescues(rescues: readonly DeclaredRescue[], members: Members): Rescue[] {
  return rescues.map(({ errorClass, handler }) => ({
    errorClass,
    handle: members.callable(handler as RescueHandler<never>, "rescueFrom"),
  }));
}

/** What was thrown, then its cause, and so on. */
export function withCauses(thrown: unknown): unknown[] {
  const chain = [thrown];
  for (let each = thrown; each instanceof Error && each.cause !== undefined; each = each.cause) {
    if (chain.push(each.cause) > DEEPEST_CAUSE) break;
  }
  return chain;
}

/** The handler declared last for this error, or failing that for its nearest cause. */
export function findRescue(rescues: readonly Rescue[], thrown: unknown): { rescue: Rescue; error: Error } | undefined {
  for (const error of withCauses(thrown)) {
    const rescue = rescues.findLast(({ errorClass }) => error instanceof errorClass);
    if (rescue) return { rescue, error: error as Error };
  }
  return undefined;
}
