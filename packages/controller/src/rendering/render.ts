import { type ResponseBody, sendEvents } from "@millrace/http";
import { isThenable } from "@millrace/support";
import type { Exchange } from "../exchange.js";
import { locationOf } from "../redirects.js";
import { sendWritten } from "../streaming/text-output.js";
import { assertUnanswered, recordAnswer, recordBody, recordSource, recordStreamed, suggestFormat } from "./answers.js";
import { type DirectBody, directBody } from "./bodies.js";
import { modeOf, type RenderOptions, toOptions } from "./options.js";
import { recordPage } from "./page-answer.js";

function describeResponse(exchange: Exchange, { status, location, contentType }: RenderOptions): void {
  const { request, response } = exchange;
  if (status !== undefined) response.status = status;
  if (location !== undefined && location !== null) response.setHeader("location", locationOf(exchange, location));
  if (contentType !== undefined) response.contentType = contentType;
  if (request.variesByAccept) response.vary("Accept");
}

function recordDirect(exchange: Exchange, { format, body }: DirectBody): void {
  if (!isThenable(body)) return recordBody(exchange, body, format);
  const produce = async (): Promise<void> => recordBody(exchange, await body, format);
  recordAnswer(exchange, { isStreamed: false, isTemplate: false, produce });
}

/** Records a body that is sent in pieces or as bytes, and tells whether the options asked for one. */
function recordPieces(exchange: Exchange, { text, body, events, heartbeat }: RenderOptions): boolean {
  const { response } = exchange;
  if (events !== undefined) {
    recordStreamed(exchange, () => sendEvents(response, events, { heartbeat }));
  } else if (typeof text === "function") {
    suggestFormat(exchange, "text");
    recordStreamed(exchange, () => sendWritten(response, text));
  } else if (typeof body === "object" && body !== null && (Symbol.asyncIterator in body || Symbol.iterator in body)) {
    if (body instanceof Uint8Array && !response.contentType)
      response.setHeader("content-type", "application/octet-stream");
    suggestFormat(exchange, "text");
    recordSource(exchange, body as ResponseBody);
  } else return false;
  return true;
}

export function render(exchange: Exchange, first?: unknown, second?: unknown): void {
  assertUnanswered(exchange, "render");
  const options = toOptions(first, second);
  const mode = modeOf(options, exchange.environment.renderers);
  describeResponse(exchange, options);
  if (mode === undefined) return recordPage(exchange, mode, options);
  if (recordPieces(exchange, options)) return;
  const direct = directBody(exchange, mode, options);
  // What `respondTo` chose gives way to a body that is plainly something else.
  const isOverridden = mode === "html" || mode === "update" || (mode === "json" && direct?.format === "js");
  if (isOverridden && options.contentType === undefined) exchange.response.deleteHeader("content-type");
  if (direct) recordDirect(exchange, direct);
  else recordPage(exchange, mode, options);
}
