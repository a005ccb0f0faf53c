import { type Chunk, type ResponseBody, sendBody } from "@millrace/http";
import type { MaybePromise } from "@millrace/support";
import { DoubleRenderError } from "../errors.js";
import type { ActionContext, Answer } from "../request/action-context.js";

const IN_RESPONSE: Answer = { isStreamed: false };

export function assertUnanswered(context: ActionContext, method: string): void {
  if (!context.isPerformed) return;
  throw new DoubleRenderError(
    `${method} was called in ${context.definition.path}#${context.action} when the request already had its answer. ` +
      "Neither render nor redirectTo ends the action, so return after them.",
  );
}

/** Gives the response the type of `format`, unless it has one. */
export function suggestFormat({ response }: ActionContext, format: string): void {
  if (response.hasHeader("content-type")) return;
  response.contentType = response.request.settings.formats.has(format) ? format : "text";
}

export function recordBody(context: ActionContext, body: Chunk, format?: string): void {
  if (format !== undefined) suggestFormat(context, format);
  context.answer = IN_RESPONSE;
  context.response.body = body;
}

/** The controller's last word on the headers. */
export function finishHeaders(context: ActionContext): void {
  for (const hooks of context.hooks) hooks.beforeHeaders?.(context);
}

/** Records an answer that `send` writes to the response itself. */
export function recordStreamed(context: ActionContext, send: () => MaybePromise<void>): void {
  const produce = (): MaybePromise<void> => {
    finishHeaders(context);
    return send();
  };
  context.answer = { isStreamed: true, produce };
}

export function recordSource(context: ActionContext, source: ResponseBody): void {
  if (typeof source === "string" || source instanceof Uint8Array) recordBody(context, source);
  else recordStreamed(context, () => sendBody(context.response, source));
}

/** An answer that failed before its first byte is no answer, so a handler may give another. */
export function withdrawAnswer(context: ActionContext): void {
  context.response.reopen();
  context.answer = undefined;
}

function fail(context: ActionContext, thrown: unknown): never {
  if (!context.response.headersSent) withdrawAnswer(context);
  throw thrown;
}

export function produceAnswer(context: ActionContext, { produce }: Answer): MaybePromise<void> {
  try {
    return produce?.()?.then(undefined, (thrown: unknown) => fail(context, thrown));
  } catch (thrown) {
    fail(context, thrown);
  }
}

/** Renders a buffered answer now, for an action that needs its body before it returns. */
export function produceEarly(context: ActionContext): MaybePromise<void> {
  const { answer } = context;
  if (answer === undefined || answer.isStreamed) return;
  context.answer = IN_RESPONSE;
  return produceAnswer(context, answer);
}

/** Sends the body that the chain left in the response, unless the answer has sent itself. */
export function sendBuffered(context: ActionContext): MaybePromise<void> {
  const { response } = context;
  if (context.answer?.isStreamed || response.headersSent) return;
  if (!context.isPerformed) suggestFormat(context, "html");
  finishHeaders(context);
  return response.send(response.body);
}
