import { SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { instrument } from "millrace/opentelemetry";
import { beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { servePage } from "../streaming/support.js";
import { gate } from "../support/gate.js";

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

beforeEach(() => exporter.reset());

const named = (name: string) => exporter.getFinishedSpans().find((span) => span.name === name);
const ended = (name: string) => vi.waitFor(() => named(name) ?? Promise.reject(new Error(`No span ${name}`)));

it("makes one trace that lasts until a streamed body ends", async () => {
  onTestFinished(instrument());
  const rest = gate();
  const query = () => trace.getTracer("db").startSpan("query").end();
  const page = await servePage({
    view: `A<% await this.rest; this.query() %><% cache("k", () => { %><%= render({ partial: "row", collection: [1, 2] }) %><% }) %>`,
    partials: { row: "r" },
    fields: { rest: rest.opened, query },
    caching: { performCaching: true },
  });
  const traceId = "4bf92f3577b34da6a3ce929d0e0e4736";
  const reply = await page.open({ headers: { traceparent: `00-${traceId}-00f067aa0ba902b7-01` } });
  await reply.until("A");
  expect(exporter.getFinishedSpans().map(({ name }) => name)).not.toContain("GET /");
  rest.open();

  const request = await ended("GET /");
  const action = await ended("pages#show");
  expect(request).toMatchObject({
    kind: SpanKind.SERVER,
    attributes: { "http.route": "/", "millrace.outcome": "complete" },
  });
  expect(request.events.map(({ name }) => name)).toEqual(["cache miss", "cache write"]);
  expect(action.events.map(({ name }) => name)).toContain("flush");
  const parentOf = (name: string) => named(name)?.parentSpanContext?.spanId;
  expect(["pages#show", "query"].map(parentOf)).toEqual(Array(2).fill(request.spanContext().spanId));
  expect(["layout layouts/application", "template pages/show"].map(parentOf)).toEqual(
    Array(2).fill(action.spanContext().spanId),
  );
  expect(named("collection pages/_row")?.attributes).toEqual({ "millrace.count": 2 });
  expect(new Set(exporter.getFinishedSpans().map((span) => span.spanContext().traceId))).toEqual(new Set([traceId]));
});

it("marks a request that failed after its 200", async () => {
  onTestFinished(instrument());
  await (await servePage({ view: `<% flush() %><%= render("row") %>`, partials: { row: "<%= this.a.b %>" } })).get();
  expect(await ended("GET /")).toMatchObject({
    status: { code: SpanStatusCode.ERROR },
    attributes: { "http.response.status_code": 200, "millrace.outcome": "recovered" },
  });
  expect(named("partial pages/_row")?.status.code).toBe(SpanStatusCode.ERROR);
});

it("makes no span once it is stopped", async () => {
  instrument()();
  const page = await servePage({ view: `<%= benchmark("Rows", () => { %>v<% }) %>` });
  expect((await page.get()).body).toContain("v");
  await page.requestLog();
  expect(exporter.getFinishedSpans()).toEqual([]);
  expect(page.logs.filter(({ msg }) => msg.startsWith("Rows"))).toHaveLength(1);
});
