import type { IncomingMessage, ServerResponse } from "node:http";
import { isThenable } from "@millrace/support";

/** Written as a method, so that middleware typed for Express's own request and response is accepted. */
interface Connect {
  handle(request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): unknown;
}

/** A Connect-style function. It answers the request, or calls `next`; an error given to `next` gets an error page. */
export type Middleware = Connect["handle"];

/** Runs the stack in order, until a middleware answers or fails. */
export function runMiddleware(
  stack: readonly Middleware[],
  request: IncomingMessage,
  response: ServerResponse,
  callbacks: { passed(): void; failed(error: unknown): void },
  index = 0,
): void {
  const middleware = stack[index];
  if (!middleware) {
    callbacks.passed();
    return;
  }
  let hasPassed = false;
  const next = (error?: unknown): void => {
    if (error) callbacks.failed(error);
    else if (!hasPassed) {
      hasPassed = true;
      runMiddleware(stack, request, response, callbacks, index + 1);
    }
  };
  try {
    const result = middleware(request, response, next);
    if (isThenable(result)) result.then(undefined, callbacks.failed);
  } catch (error) {
    callbacks.failed(error);
  }
}
