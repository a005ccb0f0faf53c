import { ArgumentError, describeValue } from "@millrace/support";
import type { Printable } from "@millrace/view";
import { assertNameOrFunction, type FilterOptions, toFilter } from "../chain/filters.js";
import type { Controller, ControllerClass } from "../controller.js";
import { declare } from "../declarations.js";

/** The name of a method that takes the error, or a function of the controller and the error. */
export type StreamingErrorHandler<C = Controller> = string | ((controller: C, error: Error) => unknown);

/** Gives what development shows at the foot of a page whose templates failed. A plain string is escaped. */
export type StreamingErrorRenderer<C = Controller> = (controller: C, errors: readonly Error[]) => Printable;

export function declareStreaming(owner: ControllerClass, isOn: boolean, options: FilterOptions<never>): void {
  const filter = toFilter(options, isOn ? "stream" : "skipStream");
  declare(owner, ({ streams }) => void streams.push({ isOn, filter }), filter);
}

export function declareStreamingErrorHandler(owner: ControllerClass, handler: StreamingErrorHandler<never>): void {
  assertNameOrFunction(handler, "The handler of onStreamingError");
  declare(owner, ({ streamingErrorHandlers }) => void streamingErrorHandlers.push(handler));
}

export function declareStreamingErrorRenderer(owner: ControllerClass, renderer: StreamingErrorRenderer<never>): void {
  if (typeof renderer !== "function") {
    throw new ArgumentError(`renderStreamingErrorsWith takes a function, not ${describeValue(renderer)}.`);
  }
  declare(owner, (declarations) => {
    declarations.streamingErrorRenderer = renderer;
  });
}
