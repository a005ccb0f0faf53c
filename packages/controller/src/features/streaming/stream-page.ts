import type { StreamingBody } from "@millrace/http";
import { andThen, type MaybePromise, toError } from "@millrace/support";
import { h, type Page, type StreamOptions, type StreamResult, type StreamSink } from "@millrace/view";
import { finishHeaders } from "../../answers/answers.js";
import { StreamDeadlineError } from "../../errors.js";
import type { ActionContext } from "../../request/action-context.js";
import { errorRenderers, reportStreamingError } from "./macros.js";
import type { StreamingSettings } from "./settings.js";

/** Carries a page's chunks to its response. */
class PageSink implements StreamSink {
  deadline: NodeJS.Timeout | undefined = undefined;
  readonly #body: StreamingBody;
  readonly #isHead: boolean;

  constructor(body: StreamingBody, isHead: boolean) {
    this.#body = body;
    this.#isHead = isHead;
  }

  get isCongested(): boolean {
    return this.#body.isCongested;
  }

  write(text: string): void {
    // At the first byte the status is certain, which is all that a HEAD asks.
    if (this.#isHead) this.#body.end();
    else this.#body.write(text);
    this.deadline?.refresh();
  }

  async drained(): Promise<void> {
    await this.#body.drained();
    this.deadline?.refresh();
  }
}

/** Turbo shows nothing until a response is whole, unless the client module reads it, so deferring would gain nothing. */
function canDefer({ request: { headers } }: ActionContext): boolean {
  return headers["x-turbo-request-id"] === undefined || headers["x-millrace-stream"] !== undefined;
}

/** No cache may hand Turbo the form of a page that needs its scripts run as they arrive. */
function varyByTurbo(context: ActionContext, page: Page): void {
  const { response } = context;
  const isStorable =
    response.hasHeader("etag") || response.hasHeader("last-modified") || response.hasHeader("cache-control");
  if (isStorable && canDefer(context) && page.mayDefer) response.vary("X-Turbo-Request-Id");
}

function optionsFor(context: ActionContext, settings: StreamingSettings): StreamOptions {
  const { actionDefinition, controller, environment, request } = context;
  const { autoflush, completion, paddingFor } = settings;
  const renderer = errorRenderers.for(actionDefinition).at(-1);
  return {
    autoflush,
    completion,
    defers: canDefer(context),
    padding: paddingFor(request.userAgent ?? ""),
    onError: (error) => reportStreamingError(context, error),
    renderErrors:
      environment.env === "development" && (renderer ? (errors) => h(renderer(controller as never, errors)) : true),
  };
}

function watchDeadline({ definition, action }: ActionContext, page: Page, sink: PageSink, deadline: number): void {
  sink.deadline = setTimeout(() => {
    // A client that does not read is the server's send timeout's concern, and no fault of the page.
    if (sink.isCongested) return void sink.deadline?.refresh();
    page.abort(
      new StreamDeadlineError(
        `The page of ${definition.path}#${action} sent nothing for ${deadline} ms. ` +
          "Give what it awaits a timeout, or raise streaming.deadline.",
      ),
    );
  }, deadline);
}

function endBody({ response }: ActionContext, body: StreamingBody, { outcome, rest, errors }: StreamResult): void {
  if (outcome === "failed") response.recordOutcome("failed", errors[0]);
  // Without its last chunk, no proxy takes a damaged page for one to keep.
  const isDamaged = outcome === "failed" || (outcome === "recovered" && response.isPubliclyCacheable);
  if (isDamaged) body.cutShort(rest, errors[0]);
  else body.end(rest);
}

/** A session on the server is saved before the body ends, so that the visitor's next request finds it. */
function finish(context: ActionContext, body: StreamingBody, result: StreamResult): MaybePromise<void> {
  const report = (thrown: unknown): void => reportStreamingError(context, toError(thrown));
  try {
    const saving = context.sessionState.finish();
    if (saving instanceof Promise) return saving.catch(report).then(() => endBody(context, body, result));
  } catch (thrown) {
    report(thrown);
  }
  endBody(context, body, result);
}

function renderInto(
  context: ActionContext,
  page: Page,
  body: StreamingBody,
  settings: StreamingSettings,
): MaybePromise<void> {
  if (body.isClosed) page.abort();
  const sink = new PageSink(body, context.request.originalMethod === "HEAD");
  const result = page.stream(sink, optionsFor(context, settings));
  if (!(result instanceof Promise)) return finish(context, body, result);
  context.response.onEnd(() => page.abort());
  if (settings.deadline !== undefined) watchDeadline(context, page, sink, settings.deadline);
  return result.finally(() => clearTimeout(sink.deadline)).then((settled) => finish(context, body, settled));
}

/** Settles what travels in the headers, then sends the page while it renders. */
export function streamPage(context: ActionContext, page: Page, settings: StreamingSettings): MaybePromise<void> {
  varyByTurbo(context, page);
  finishHeaders(context);
  context.sessionState.prepareForStreaming({ mayUseToken: page.mayUseForgeryToken });
  return andThen(context.response.stream(settings), (body) => renderInto(context, page, body, settings));
}
