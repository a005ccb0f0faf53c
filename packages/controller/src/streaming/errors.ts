import { toError } from "@millrace/support";
import type { Exchange } from "../exchange.js";

/** A handler that fails is reported, and does not stop the others or the page. */
export function tellStreamingHandlers({ context, controller, plan }: Exchange, error: Error): void {
  for (const handler of plan.streamingErrorHandlers) {
    const tell = async (): Promise<unknown> => handler(controller, error);
    tell().catch((thrown: unknown) => context.reportError(toError(thrown)));
  }
}

export function reportStreamingError(exchange: Exchange, error: Error): void {
  exchange.hasStreamingError = true;
  exchange.response.recordOutcome("recovered", error);
  exchange.context.reportError(error);
  tellStreamingHandlers(exchange, error);
}
