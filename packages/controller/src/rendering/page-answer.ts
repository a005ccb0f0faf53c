import type { LayoutChoices } from "@millrace/caching";
import type { MaybePromise } from "@millrace/support";
import type { Page } from "@millrace/view";
import type { Exchange } from "../exchange.js";
import { streamPage } from "../streaming/stream-page.js";
import { recordAnswer, suggestFormat } from "./answers.js";
import type { RenderOptions } from "./options.js";
import { findPage, layoutChoiceOf } from "./pages.js";

const NEVER_STREAMED: ReadonlySet<string | undefined> = new Set(["plain", "text", "body", "update"]);

const NO_CHOICES = (): LayoutChoices => ({ layout: false, stream: false });

function bufferPage({ response }: Exchange, page: Page): MaybePromise<void> {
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

/** Records a page as the answer. `find` runs when the action has returned, and any after actions of a stream. */
export function answerWithPage(
  exchange: Exchange,
  isStreamed: boolean,
  find: () => Page,
  choose: (page: Page) => LayoutChoices = NO_CHOICES,
): void {
  const produce = (): MaybePromise<void> => {
    const page = find();
    suggestFormat(exchange, page.format);
    exchange.onPage?.(page, choose(page));
    return isStreamed ? streamPage(exchange, page) : bufferPage(exchange, page);
  };
  recordAnswer(exchange, { isStreamed, isTemplate: true, produce });
}

export function recordPage(exchange: Exchange, mode: string | undefined, options: RenderOptions): void {
  const stream = NEVER_STREAMED.has(mode) || exchange.renewal ? false : options.stream;
  const choose = (page: Page): LayoutChoices => ({
    layout: layoutChoiceOf(page, mode, options),
    stream: NEVER_STREAMED.has(mode) ? false : options.stream,
  });
  const isStreamed = stream ?? exchange.actionPlan.streams(exchange.controller);
  answerWithPage(exchange, isStreamed, () => findPage(exchange, mode, options), choose);
}
