import type { CachedAction, LayoutChoices } from "@millrace/caching";
import { etagOf } from "@millrace/http";
import type { Recording } from "@millrace/view";
import { recordBody } from "../../answers/answers.js";
import { answerWithPage } from "../../answers/page-answer.js";
import { lookupFor, pageContext } from "../../answers/pages.js";
import type { ActionContext } from "../../request/action-context.js";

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
export function watchHeaders(context: ActionContext): () => HeaderList {
  const read = (names: readonly string[]): HeaderList =>
    names.flatMap((name): HeaderList => {
      const value = context.response.getHeader(name);
      return value === undefined ? [] : [[name, value]];
    });
  const before = new Map(read(ACTION_HEADERS));
  let changed: HeaderList = [];
  const actionReturned = (): void => {
    changed = read(ACTION_HEADERS).filter(([name, value]) => before.get(name) !== value);
  };
  context.join({ actionReturned });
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

export function isEntryCurrent(context: ActionContext, entry: CachedAction): boolean {
  const { engine } = context.environment;
  // Making a lookup is what notices changed files in development.
  if (!engine.settings.cacheTemplateLoading) lookupFor(context);
  return engine.isCurrent(entry);
}

export function answerWithEntry(context: ActionContext, { headers, content }: CachedAction): void {
  const { environment, response } = context;
  for (const [name, value] of headers) {
    if (name === "vary") for (const varying of value.split(/, ?/)) response.vary(varying);
    else response.setHeader(name, value);
  }
  if ("body" in content) {
    response.setHeader("etag", content.etag);
    return recordBody(context, content.body);
  }
  const { recording, format, layout, stream } = content;
  const isNamed = typeof layout === "string";
  answerWithPage(context, layout !== false && stream, () =>
    environment.engine.replayedPage(
      recording,
      format,
      isNamed ? { layout } : {},
      pageContext(context, isNamed ? undefined : layout),
    ),
  );
}
