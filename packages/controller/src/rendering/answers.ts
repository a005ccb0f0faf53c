import { type Chunk, type ResponseBody, sendBody } from "@millrace/http";
import type { MaybePromise } from "@millrace/support";
import { DoubleRenderError } from "../errors.js";
import type { Exchange } from "../exchange.js";
import { verifyScriptResponse } from "../security/forgery.js";

/** An answer that is recorded now, and produced when the action or callback returns. */
export interface Answer {
  /** A streamed answer sends itself. Any other leaves its body in the response, for after actions to see. */
  readonly isStreamed: boolean;
  readonly isTemplate: boolean;
  produce(exchange: Exchange): MaybePromise<void>;
}

export function assertUnanswered(exchange: Exchange, method: string): void {
  if (!exchange.isPerformed) return;
  throw new DoubleRenderError(
    `${method} was called in ${exchange.plan.path}#${exchange.action} when the request already had its answer. ` +
      "Neither render nor redirectTo ends the action, so return after them.",
  );
}

/** Gives the response the type of `format`, unless it has one. */
export function suggestFormat({ response }: Exchange, format: string): void {
  if (response.hasHeader("content-type")) return;
  response.contentType = response.request.settings.formats.has(format) ? format : "text";
}

export function recordAnswer(exchange: Exchange, answer: Answer): void {
  exchange.isPerformed = true;
  exchange.pendingAnswer = answer;
}

export function recordBody(exchange: Exchange, body: Chunk, format?: string): void {
  if (format !== undefined) suggestFormat(exchange, format);
  exchange.isPerformed = true;
  exchange.response.body = body;
}

/** The controller's last word on the headers. */
export function finishHeaders(exchange: Exchange): void {
  verifyScriptResponse(exchange);
  exchange.policy?.setHeader(exchange);
}

/** Records an answer that `send` writes to the response itself. */
export function recordStreamed(exchange: Exchange, send: () => MaybePromise<void>): void {
  const produce = (): MaybePromise<void> => {
    finishHeaders(exchange);
    return send();
  };
  recordAnswer(exchange, { isStreamed: true, isTemplate: false, produce });
}

export function recordSource(exchange: Exchange, source: ResponseBody): void {
  if (typeof source === "string" || source instanceof Uint8Array) recordBody(exchange, source);
  else recordStreamed(exchange, () => sendBody(exchange.response, source));
}

/** An answer that failed before its first byte is no answer, so a handler may give another. */
function withdraw(exchange: Exchange, thrown: unknown): never {
  if (!exchange.response.headersSent) {
    exchange.response.reopen();
    exchange.isPerformed = exchange.isSent = false;
  }
  throw thrown;
}

export function produceAnswer(exchange: Exchange, answer: Answer): MaybePromise<void> {
  exchange.pendingAnswer = undefined;
  exchange.isSent = answer.isStreamed;
  try {
    return answer.produce(exchange)?.then(undefined, (thrown: unknown) => withdraw(exchange, thrown));
  } catch (thrown) {
    withdraw(exchange, thrown);
  }
}

/** Sends the body that the chain left in the response, unless the answer has sent itself. */
export function sendBuffered(exchange: Exchange): MaybePromise<void> {
  const { response } = exchange;
  if (exchange.isSent || response.headersSent) return;
  if (!exchange.isPerformed) suggestFormat(exchange, "html");
  finishHeaders(exchange);
  return response.send(response.body);
}
