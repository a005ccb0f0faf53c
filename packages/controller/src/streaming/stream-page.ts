import type { StreamingBody } from "@millrace/http";
import { andThen, type MaybePromise, toError } from "@millrace/support";
import { h, type Page, type StreamOptions, type StreamResult, type StreamSink } from "@millrace/view";
import { StreamDeadlineError } from "../errors.js";
import type { Exchange } from "../exchange.js";
import { finishHeaders } from "../rendering/answers.js";
import { reportStreamingError } from "./errors.js";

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

function optionsFor(exchange: Exchange): StreamOptions {
  const { controller, environment, plan, request } = exchange;
  const { autoflush, completion, paddingFor } = environment.streaming;
  const renderer = plan.declarations.streamingErrorRenderer;
  return {
    autoflush,
    completion,
    padding: paddingFor(request.userAgent ?? ""),
    onError: (error) => reportStreamingError(exchange, error),
    renderErrors:
      environment.env === "development" && (renderer ? (errors) => h(renderer(controller as never, errors)) : true),
  };
}

function watchDeadline({ environment, plan, action }: Exchange, page: Page, sink: PageSink): void {
  const { deadline } = environment.streaming;
  if (deadline === undefined) return;
  sink.deadline = setTimeout(() => {
    // A client that does not read is the server's send timeout's concern, and no fault of the page.
    if (sink.isCongested) return void sink.deadline?.refresh();
    page.abort(
      new StreamDeadlineError(
        `The page of ${plan.path}#${action} sent nothing for ${deadline} ms. ` +
          "Give what it awaits a timeout, or raise streaming.deadline.",
      ),
    );
  }, deadline);
}

function endBody({ response }: Exchange, body: StreamingBody, { outcome, rest, errors }: StreamResult): void {
  if (outcome === "failed") response.recordOutcome("failed", errors[0]);
  // Without its last chunk, no proxy takes a damaged page for one to keep.
  const isDamaged = outcome === "failed" || (outcome === "recovered" && response.isPubliclyCacheable);
  if (isDamaged) body.cutShort(rest, errors[0]);
  else body.end(rest);
}

/** A session on the server is saved before the body ends, so that the visitor's next request finds it. */
function finish(exchange: Exchange, body: StreamingBody, result: StreamResult): MaybePromise<void> {
  const report = (thrown: unknown): void => reportStreamingError(exchange, toError(thrown));
  try {
    const saving = exchange.visitor.finish();
    if (saving instanceof Promise) return saving.catch(report).then(() => endBody(exchange, body, result));
  } catch (thrown) {
    report(thrown);
  }
  endBody(exchange, body, result);
}

function renderInto(exchange: Exchange, page: Page, body: StreamingBody): MaybePromise<void> {
  if (body.isClosed) page.abort();
  const sink = new PageSink(body, exchange.request.originalMethod === "HEAD");
  const result = page.stream(sink, optionsFor(exchange));
  if (!(result instanceof Promise)) return finish(exchange, body, result);
  exchange.response.onEnd(() => page.abort());
  watchDeadline(exchange, page, sink);
  return result.finally(() => clearTimeout(sink.deadline)).then((settled) => finish(exchange, body, settled));
}

/** Settles what travels in the headers, then sends the page while it renders. */
export function streamPage(exchange: Exchange, page: Page): MaybePromise<void> {
  finishHeaders(exchange);
  exchange.visitor.prepareForStreaming({ mayUseToken: page.mayUseForgeryToken });
  return andThen(exchange.response.stream(exchange.environment.streaming), (body) => renderInto(exchange, page, body));
}
