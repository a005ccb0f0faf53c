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

type HeaderList = [name: string, value: string][];

/** These describe the body. Every other header, Set-Cookie above all, belongs to one response. */
const BODY_HEADERS = ["content-type", "vary"];
/** These are kept only if the action set them, because a callback may set them differently for each visitor. */
const ACTION_HEADERS = ["content-disposition", "content-language", "cache-control"];

/** Call before the action. Gives a function that tells, once it has rendered, which headers to store. */
export function watchHeaders(exchange: Exchange): () => HeaderList {
  const read = (names: readonly string[]): HeaderList =>
    names.flatMap((name): HeaderList => {
      const value = exchange.response.getHeader(name);
      return value === undefined ? [] : [[name, value]];
    });
  const before = new Map(read(ACTION_HEADERS));
  let changed: HeaderList = [];
  exchange.onActionEnd = () => {
    changed = read(ACTION_HEADERS).filter(([name, value]) => before.get(name) !== value);
  };
  return () => [...read(BODY_HEADERS), ...changed];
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
