import type { ControllerClass } from "@millrace/router";
import { ArgumentError, describeValue, toError } from "@millrace/support";
import type { Printable } from "@millrace/view";
import {
  assertNameOrFunction,
  compileFilter,
  type Filter,
  type FilterOptions,
  type Test,
  toFilter,
} from "../../definition/filters.js";
import { Macro } from "../../definition/macro.js";
import type { ActionContext } from "../../request/action-context.js";

/** The name of a method that takes the error, or a function of the controller and the error. */
export type StreamingErrorHandler<C = object> = string | ((controller: C, error: Error) => unknown);

/** Gives what development shows at the foot of a page whose templates failed. A plain string is escaped. */
export type StreamingErrorRenderer<C = object> = (controller: C, errors: readonly Error[]) => Printable;

/** Tells whether a request streams: the last `stream` or `skipStream` that applies to it decides. */
export const streams = new Macro<{ isOn: boolean; filter: Filter }, Test>((given, action) => {
  const rules = given.map(({ isOn, filter }) => ({ isOn, test: compileFilter(filter, action) }));
  return (controller) =>
    rules.findLast(({ test }) => (typeof test === "boolean" ? test : test(controller)))?.isOn ?? false;
});

export const errorHandlers = new Macro((given: StreamingErrorHandler<never>[], { controller }) =>
  given.map((handler) => controller.members.callable(handler, "onStreamingError")),
);

export const errorRenderers = new Macro((given: StreamingErrorRenderer<never>[]) => given);

export function declareStreaming(owner: ControllerClass, isOn: boolean, options: FilterOptions<never>): void {
  const filter = toFilter(options, isOn ? "stream" : "skipStream");
  streams.declare(owner, { isOn, filter }, filter);
}

export function declareStreamingErrorHandler(owner: ControllerClass, handler: StreamingErrorHandler<never>): void {
  assertNameOrFunction(handler, "The handler of onStreamingError");
  errorHandlers.declare(owner, handler);
}

export function declareStreamingErrorRenderer(owner: ControllerClass, renderer: StreamingErrorRenderer<never>): void {
  if (typeof renderer !== "function") {
    throw new ArgumentError(`renderStreamingErrorsWith takes a function, not ${describeValue(renderer)}.`);
  }
  errorRenderers.declare(owner, renderer);
}

/** A handler that fails is reported, and does not stop the others or the page. */
export function tellStreamingHandlers({ actionDefinition, controller, routed }: ActionContext, error: Error): void {
  for (const handler of errorHandlers.for(actionDefinition)) {
    const tell = async (): Promise<unknown> => handler(controller, error);
    tell().catch((thrown: unknown) => routed.reportError(toError(thrown)));
  }
}

export function reportStreamingError(context: ActionContext, error: Error): void {
  context.response.recordOutcome("recovered", error);
  context.routed.reportError(error);
  tellStreamingHandlers(context, error);
}
