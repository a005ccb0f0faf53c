import { SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { NodeTracerProvider } from "@opentelemetry/sdk-trace-node";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql/sqlite3";
import { Controller } from "millrace";
import { instrument } from "millrace/opentelemetry";
import { createDatabase } from "millrace/records";
import { beforeEach, expect, test, vi } from "vitest";
import { startApp } from "../support/app.js";

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

beforeEach(() => {
  exporter.reset();
  return instrument();
});

const ended = (name: string) =>
  vi.waitFor(
    () =>
      exporter.getFinishedSpans().find((span) => span.name === name) ?? Promise.reject(new Error(`No span ${name}`)),
  );

function start() {
  const db = drizzle(":memory:");
  class GatesController extends Controller {
    async show() {
      await db.all(sql`select name from "sqlite_master" where name = ${this.params.get("token")}`);
      this.head(Number(this.params.get("status") ?? 200));
    }
  }
  return startApp({ routes: (r) => r.get("/gates/:token", GatesController, "show"), services: [createDatabase(db)] });
}

test("a query is a span inside its request's, and neither shows a secret", async () => {
  const { fetch, url } = await start();
  await fetch("/gates/sesame?by=name&password=sesame", { headers: { "user-agent": "heron" } });
  const [request, query] = [await ended("GET /gates/:token"), await ended("SELECT sqlite_master")];
  expect(request.attributes).toMatchObject({
    "url.path": "/gates/[FILTERED]",
    "url.query": "by=name&password=[FILTERED]",
    "url.scheme": "http",
    "server.address": "127.0.0.1",
    "server.port": Number(new URL(url).port),
    "client.address": "127.0.0.1",
    "network.protocol.version": "1.1",
    "user_agent.original": "heron",
  });
  expect([query.kind, query.parentSpanContext?.spanId]).toEqual([SpanKind.CLIENT, request.spanContext().spanId]);
  expect(query.attributes).toMatchObject({
    "db.system.name": "sqlite",
    "db.query.text": 'select name from "sqlite_master" where name = ?',
  });
  expect(Math.abs(query.startTime[0] - request.startTime[0])).toBeLessThan(30);
});

test.each([
  [502, SpanStatusCode.ERROR, "502"],
  [403, SpanStatusCode.UNSET, undefined],
])("a chosen %i gives the span the status %i", async (status, code, type) => {
  await (await start()).fetch(`/gates/a?status=${status}`);
  const span = await ended("GET /gates/:token");
  expect([span.status.code, span.attributes["error.type"]]).toEqual([code, type]);
});

test("an unusual method is not a span's name, and its 404 is no error", async () => {
  await (await start()).fetch("/nowhere", { method: "PROPFIND" });
  const { attributes, status } = await ended("HTTP");
  expect(attributes).toMatchObject({ "http.request.method": "_OTHER", "http.request.method_original": "PROPFIND" });
  expect(status.code).toBe(SpanStatusCode.UNSET);
});

test("a span that was open when the server started is no request's parent", async () => {
  const [startup, { fetch }] = await trace
    .getTracer("app")
    .startActiveSpan("startup", async (span) => [span, await start()] as const);
  await fetch("/gates/a");
  const span = await ended("GET /gates/:token");
  startup.end();
  expect([span.kind, span.parentSpanContext]).toEqual([SpanKind.SERVER, undefined]);
});
