import type { CachedAction, LayoutChoices } from "@millrace/caching";
import { etagOf } from "@millrace/http";
import type { Recording } from "@millrace/view";
import type { Exchange } from "../exchange.js";
import { recordBody } from "../rendering/answers.js";
import { answerWithPage } from "../rendering/page-answer.js";
import { lookupFor, pageContext } from "../rendering/pages.js";

/** What a miss recorded of its page. */
export interface RecordedPage extends LayoutChoices {
  readonly recording: Recording;
  readonly format: string;
}

/** These describe the body. Every other header, Set-Cookie above all, belongs to one response. */
const KEPT_HEADERS = ["content-type", "content-disposition", "content-language", "cache-control", "vary"];

export function keptHeaders({ response }: Exchange): [string, string][] {
  return KEPT_HEADERS.flatMap((name): [string, string][] => {
    const value = response.getHeader(name);
    return value === undefined ? [] : [[name, value]];
  });
}

export function entryFor(headers: CachedAction["headers"], answer: RecordedPage | string | Uint8Array): CachedAction {
  if (typeof answer === "string" || answer instanceof Uint8Array) {
    const body = Buffer.from(answer);
    return { headers, templates: [], content: { body, etag: etagOf(body) } };
  }
  const { parts, templates } = answer.recording;
  const isFinished = answer.layout === false && parts.every((part) => typeof part === "string");
  return isFinished ? { ...entryFor(headers, parts.join("")), templates } : { headers, templates, content: answer };
}

export function isEntryCurrent(exchange: Exchange, entry: CachedAction): boolean {
  const { engine } = exchange.environment;
  // Making a lookup is what notices changed files in development.
  if (!engine.settings.cacheTemplateLoading) lookupFor(exchange);
  return engine.isCurrent(entry);
}

export function answerWithEntry(exchange: Exchange, { headers, content }: CachedAction): void {
  const { actionPlan, controller, environment, response } = exchange;
  for (const [name, value] of headers) {
    if (name === "vary") for (const varying of value.split(/, ?/)) response.vary(varying);
    else response.setHeader(name, value);
  }
  if ("body" in content) {
    response.setHeader("etag", content.etag);
    return recordBody(exchange, content.body);
  }
  const { recording, format, layout, stream } = content;
  const isNamed = typeof layout === "string";
  answerWithPage(exchange, layout !== false && (stream ?? actionPlan.streams(controller)), () =>
    environment.engine.replayedPage(
      recording,
      format,
      isNamed ? { layout } : {},
      pageContext(exchange, isNamed ? undefined : layout),
    ),
  );
}
