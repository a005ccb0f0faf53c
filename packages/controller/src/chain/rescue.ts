import type { ControllerClass } from "@millrace/router";
import { ArgumentError, describeValue } from "@millrace/support";
import type { ActionDefinition } from "../definition/definition.js";
import { assertNameOrFunction, assertOptions, toList } from "../definition/filters.js";
import { Macro } from "../definition/macro.js";

/** `Error`, or a class that extends it. */
export type ErrorClass<E extends Error = Error> = abstract new (...args: never[]) => E;

/** The name of a method that takes the error, or a function of the controller and the error. */
export type RescueHandler<C = object, E = Error> = string | ((controller: C, error: E) => unknown);

export interface Rescue {
  readonly errorClass: ErrorClass;
  handle(controller: object, error: Error): unknown;
}

const RESCUE_OPTIONS: ReadonlySet<string> = new Set(["with"]);
const DEEPEST_CAUSE = 16;

const rescues = new Macro<[ErrorClass, RescueHandler<never>], Rescue[]>((given, { controller }) =>
  given.map(([errorClass, handler]) => ({ errorClass, handle: controller.members.callable(handler, "rescueFrom") })),
);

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
    rescues.declare(owner, [errorClass, handler as RescueHandler<never>]);
  }
}

/** The handler declared last for this error, or failing that for its nearest cause. */
export function findRescue(
  action: ActionDefinition,
  error: unknown,
  depth = 0,
): (Rescue & { error: Error }) | undefined {
  const rescue = rescues.for(action).findLast(({ errorClass }) => error instanceof errorClass);
  if (rescue) return { ...rescue, error: error as Error };
  return error instanceof Error && depth < DEEPEST_CAUSE ? findRescue(action, error.cause, depth + 1) : undefined;
}
