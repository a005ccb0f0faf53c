import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { CacheEvent } from "@millrace/caching";
import type { ActionTrace } from "@millrace/controller";
import { MillraceError, toError } from "@millrace/support";
import type { FlushTrace, RenderTrace } from "@millrace/view";
import {
  context,
  propagation,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  type TracerProvider,
  trace,
} from "@opentelemetry/api";
import { requestAttributes, spanNameOf } from "./http-conventions.js";
import type { RequestTrace } from "./pipeline/pipeline.js";

export interface InstrumentOptions {
  /** Default: the globally registered one. */
  tracerProvider?: TracerProvider;
  /** `false` makes no span for a partial or a collection. */
  partials?: boolean;
}

type Listener = (message: never) => void;

/** As the records package, which is above this one, publishes it. */
interface QueryTrace {
  readonly sql: string;
  readonly dialect: string;
  readonly durationMs: number;
  readonly error: (Error & { readonly code?: string }) | undefined;
}

const LONGEST_QUERY = 4000;

/** What an HTTP instrumentation makes for a request. The API hides a span's kind, but the SDK's spans have it. */
const isOpenServerSpan = (span: (Span & { kind?: SpanKind }) | undefined): boolean =>
  span?.kind === SpanKind.SERVER && span.isRecording();

const isServerError = (error: unknown): boolean => !(error instanceof MillraceError) || error.status >= 500;

function endSpan(span: Span | undefined, error: unknown, endTime?: number): void {
  if (error !== undefined) {
    span?.recordException(toError(error));
    span?.setStatus({ code: SpanStatusCode.ERROR });
  }
  span?.end(endTime);
}

/**
 * Makes spans for every app in the process: one for a request until its body ends, and inside it the action,
 * its templates and its queries. Gives a function that stops it.
 */
export function instrument({
  tracerProvider = trace.getTracerProvider(),
  partials = true,
}: InstrumentOptions = {}): () => void {
  const tracer = tracerProvider.getTracer("millrace");
  /** By Node's request, by controller, and by the message of a render. */
  const spans = new WeakMap<object, Span>();
  const startUnder = (parent: Span | undefined, name: string): Span =>
    tracer.startSpan(name, {}, parent ? trace.setSpan(context.active(), parent) : context.active());

  function onRequest(message: RequestTrace): void {
    const { headers, raw } = message.request;
    const hasServerSpan = isOpenServerSpan(trace.getActiveSpan());
    // Any other active span is one inside which the server happened to start.
    const outer = hasServerSpan ? context.active() : propagation.extract(ROOT_CONTEXT, headers);
    const kind = hasServerSpan ? SpanKind.INTERNAL : SpanKind.SERVER;
    const span = tracer.startSpan(spanNameOf(message), { kind, attributes: requestAttributes(message) }, outer);
    spans.set(raw, span);
    message.enclose((run) => context.with(trace.setSpan(outer, span), run));
    message.response.onEnd(({ outcome, status, firstByteMs }) => {
      const { error } = message.response;
      const hasAnswered = outcome !== "aborted" || firstByteMs !== undefined;
      const failure = error === undefined ? hasAnswered && status >= 500 && String(status) : toError(error).name;
      span.updateName(spanNameOf(message)).setAttributes({
        ...requestAttributes(message),
        "http.response.status_code": hasAnswered ? status : undefined,
        "error.type": failure || undefined,
        "millrace.outcome": outcome,
        "millrace.first_byte_ms": firstByteMs,
      });
      if (failure) span.setStatus({ code: SpanStatusCode.ERROR });
      endSpan(span, error);
    });
  }

  function onQuery({ sql, dialect, durationMs, error }: QueryTrace): void {
    const operation = /[a-z]+/i.exec(sql)?.[0].toUpperCase() ?? "QUERY";
    const table = /\b(?:from|into|update) "([^"]+)"/.exec(sql)?.[1];
    const attributes = {
      "db.system.name": dialect === "postgres" ? "postgresql" : dialect,
      "db.operation.name": operation,
      "db.collection.name": table,
      "db.query.text": sql.slice(0, LONGEST_QUERY),
      "db.response.status_code": error?.code,
      "error.type": error && (error.code ?? error.name),
    };
    const endTime = performance.now();
    const options = { kind: SpanKind.CLIENT, attributes, startTime: endTime - durationMs };
    endSpan(tracer.startSpan(table ? `${operation} ${table}` : operation, options), error, endTime);
  }

  const endRender = (message: RenderTrace): void => {
    if (message.count !== undefined) spans.get(message)?.setAttribute("millrace.count", message.count);
    endSpan(spans.get(message), message.error);
  };
  const renderListeners = (kind: string): [string, Listener][] => [
    [
      `tracing:millrace.${kind}:start`,
      (message: RenderTrace) =>
        spans.set(
          message,
          startUnder(spans.get(message.assigns), `${message.isLayout ? "layout" : kind} ${message.name}`),
        ),
    ],
    [`tracing:millrace.${kind}:end`, (message: RenderTrace) => message.isPending || endRender(message)],
    [`tracing:millrace.${kind}:asyncEnd`, endRender],
  ];
  const listeners: [string, Listener][] = [
    ["millrace.request", onRequest],
    ["millrace.query", onQuery],
    [
      "tracing:millrace.action:start",
      ({ controller }: ActionTrace) =>
        spans.set(
          controller,
          startUnder(spans.get(controller.request.raw), `${controller.controllerPath}#${controller.actionName}`),
        ),
    ],
    [
      "tracing:millrace.action:asyncEnd",
      ({ controller, error }: ActionTrace) => endSpan(spans.get(controller), isServerError(error) ? error : undefined),
    ],
    ["millrace.flush", ({ assigns, bytes }: FlushTrace) => spans.get(assigns)?.addEvent("flush", { bytes })],
    // A key may hold a visitor's data, so it stays out of the trace.
    ["millrace.cache", ({ kind, event }: CacheEvent) => trace.getActiveSpan()?.addEvent(`cache ${event}`, { kind })],
    ...(partials ? ["template", "partial", "collection"] : ["template"]).flatMap(renderListeners),
  ];
  for (const [name, listener] of listeners) subscribe(name, listener as (message: unknown) => void);
  return () => {
    for (const [name, listener] of listeners) unsubscribe(name, listener as (message: unknown) => void);
  };
}
