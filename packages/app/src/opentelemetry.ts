import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { CacheEvent } from "@millrace/caching";
import type { ActionTrace } from "@millrace/controller";
import { MillraceError, toError } from "@millrace/support";
import type { FlushTrace, RenderTrace } from "@millrace/view";
import {
  context,
  propagation,
  type Span,
  SpanKind,
  SpanStatusCode,
  type TracerProvider,
  trace,
} from "@opentelemetry/api";
import type { RequestTrace } from "./pipeline/pipeline.js";

export interface InstrumentOptions {
  /** Default: the globally registered one. */
  tracerProvider?: TracerProvider;
  /** `false` makes no span for a partial or a collection. */
  partials?: boolean;
}

type Listener = (message: never) => void;

const isServerError = (error: unknown): boolean => !(error instanceof MillraceError) || error.status >= 500;

function endSpan(span: Span | undefined, error: unknown): void {
  if (error !== undefined) {
    span?.recordException(toError(error));
    span?.setStatus({ code: SpanStatusCode.ERROR });
  }
  span?.end();
}

/**
 * Makes spans for every app in the process: one for a request until its body ends, and inside it the action and
 * its templates. Gives a function that stops it.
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
    const { method, headers, raw } = message.request;
    // Under an HTTP instrumentation, that has made the server's span already.
    const hasServerSpan = trace.getActiveSpan() !== undefined;
    const outer = hasServerSpan ? context.active() : propagation.extract(context.active(), headers);
    const span = tracer.startSpan(method, { kind: hasServerSpan ? SpanKind.INTERNAL : SpanKind.SERVER }, outer);
    spans.set(raw, span);
    message.enclose((run) => context.with(trace.setSpan(outer, span), run));
    message.response.onEnd(({ outcome, status, firstByteMs }) => {
      const { request, response, route } = message;
      if (route !== undefined) span.updateName(`${request.method} ${route}`);
      span.setAttributes({
        "http.request.method": request.method,
        "http.route": route,
        "http.response.status_code": status,
        "millrace.outcome": outcome,
        "millrace.first_byte_ms": firstByteMs,
      });
      endSpan(span, response.error);
    });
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
