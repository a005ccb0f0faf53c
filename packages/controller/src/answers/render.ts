import { type ResponseBody, sendEvents } from "@millrace/http";
import { ArgumentError, isThenable } from "@millrace/support";
import type { ActionContext } from "../request/action-context.js";
import { assertUnanswered, recordBody, recordSource, recordStreamed, suggestFormat } from "./answers.js";
import { type DirectBody, directBody } from "./bodies.js";
import { locationOf } from "./location.js";
import { modeOf, type RenderOptions, toOptions } from "./options.js";
import { recordPage } from "./page-answer.js";
import { findPage } from "./pages.js";
import { sendWritten } from "./text-output.js";

function describeResponse(context: ActionContext, { status, location, contentType }: RenderOptions): void {
  const { request, response } = context;
  if (status !== undefined) response.status = status;
  if (location !== undefined && location !== null) response.setHeader("location", locationOf(context, location));
  if (contentType !== undefined) response.contentType = contentType;
  if (request.variesByAccept) response.vary("Accept");
}

function recordDirect(context: ActionContext, { format, body }: DirectBody): void {
  if (!isThenable(body)) return recordBody(context, body, format);
  const produce = async (): Promise<void> => recordBody(context, await body, format);
  context.answer = { isStreamed: false, produce };
}

/** Records a body that is sent in pieces or as bytes, and tells whether the options asked for one. */
function recordPieces(context: ActionContext, { text, body, events, heartbeat }: RenderOptions): boolean {
  const { response } = context;
  if (events !== undefined) {
    recordStreamed(context, () => sendEvents(response, events, { heartbeat }));
  } else if (typeof text === "function") {
    suggestFormat(context, "text");
    recordStreamed(context, () => sendWritten(response, text));
  } else if (typeof body === "object" && body !== null && (Symbol.asyncIterator in body || Symbol.iterator in body)) {
    if (body instanceof Uint8Array && !response.contentType)
      response.setHeader("content-type", "application/octet-stream");
    suggestFormat(context, "text");
    recordSource(context, body as ResponseBody);
  } else return false;
  return true;
}

export function render(context: ActionContext, first?: unknown, second?: unknown): void {
  assertUnanswered(context, "render");
  const options = toOptions(first, second);
  const mode = modeOf(options, context.environment.renderers);
  describeResponse(context, options);
  if (mode === undefined) return recordPage(context, mode, options);
  if (recordPieces(context, options)) return;
  const direct = directBody(context, mode, options);
  // What `respondTo` chose gives way to a body that is plainly something else.
  const isOverridden = mode === "html" || mode === "update" || (mode === "json" && direct?.format === "js");
  if (isOverridden && options.contentType === undefined) context.response.deleteHeader("content-type");
  if (direct) recordDirect(context, direct);
  else recordPage(context, mode, options);
}

export async function renderToString(context: ActionContext, first?: unknown, second?: unknown): Promise<string> {
  const options = toOptions(first, second);
  const mode = modeOf(options, context.environment.renderers);
  if (mode === "events" || (typeof options.body === "object" && options.body !== null)) {
    throw new ArgumentError(`renderToString gives text, so it cannot render this ${mode}. Use render.`);
  }
  const direct = mode === undefined ? undefined : directBody(context, mode, options);
  if (direct === undefined) return context.secrets.exposing(() => findPage(context, mode, options).buffer());
  const body = await direct.body;
  return typeof body === "string" ? body : new TextDecoder().decode(body);
}
