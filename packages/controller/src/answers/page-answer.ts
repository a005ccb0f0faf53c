import type { LayoutChoices } from "@millrace/caching";
import type { MaybePromise } from "@millrace/support";
import { MissingTemplate, type Page } from "@millrace/view";
import { UnknownFormatError } from "../errors.js";
import type { ActionContext } from "../request/action-context.js";
import type { Streamer } from "../request/hooks.js";
import { suggestFormat } from "./answers.js";
import type { RenderOptions } from "./options.js";
import { findPage, layoutChoiceOf, lookupFor } from "./pages.js";

const NEVER_STREAMED: ReadonlySet<string | undefined> = new Set(["plain", "text", "body", "update"]);

const NO_CHOICES = (): LayoutChoices => ({ layout: false, stream: false });

function bufferPage({ response }: ActionContext, page: Page): MaybePromise<void> {
  const body = page.buffer();
  if (typeof body === "string") {
    response.body = body;
    return;
  }
  response.onEnd(() => page.abort());
  return body.then(
    (text) => {
      response.body = text;
    },
    (thrown: unknown) => {
      // A page that stopped because its visitor left has not failed.
      if (!response.isClosed) throw thrown;
    },
  );
}

function streamerFor(context: ActionContext, asked: boolean | undefined): Streamer | false {
  if (asked !== false)
    for (const hooks of context.hooks) if (hooks.chooseStreamer) return hooks.chooseStreamer(context, asked);
  return false;
}

/** Records a page as the answer. `find` runs when the action has returned, and any after actions of a stream. */
export function answerWithPage(
  context: ActionContext,
  stream: boolean | undefined,
  find: () => Page,
  choose: (page: Page) => LayoutChoices = NO_CHOICES,
): void {
  const streamer = streamerFor(context, stream);
  const produce = (): MaybePromise<void> => {
    const page = find();
    suggestFormat(context, page.format);
    for (const hooks of context.hooks) hooks.pageFound?.(page, choose(page));
    return (streamer || bufferPage)(context, page);
  };
  context.answer = { isStreamed: streamer !== false, isTemplate: true, produce };
}

/** A template that exists, but in no format that the request accepts, is the client's mistake and not the app's. */
function findAcceptablePage(context: ActionContext, mode: string | undefined, options: RenderOptions): Page {
  try {
    return findPage(context, mode, options);
  } catch (cause) {
    const name = mode === undefined ? context.action : (options.action ?? options.template ?? options.partial);
    const isClientsChoice = options.formats === undefined && context.chosenFormat === undefined;
    if (!(cause instanceof MissingTemplate) || !isClientsChoice || typeof name !== "string") throw cause;
    const lookup = lookupFor(context);
    const isPartial = mode === "partial";
    if (lookup.find(name, isPartial) || !lookup.existsInAnyFormat(name, isPartial)) throw cause;
    throw new UnknownFormatError(`The request accepts no format that ${name} has. ${cause.message}`, { cause });
  }
}

export function recordPage(context: ActionContext, mode: string | undefined, options: RenderOptions): void {
  const stream = NEVER_STREAMED.has(mode) ? false : options.stream;
  const choose = (page: Page): LayoutChoices => ({ layout: layoutChoiceOf(page, mode, options), stream });
  answerWithPage(context, stream, () => findAcceptablePage(context, mode, options), choose);
}
