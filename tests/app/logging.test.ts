import { Controller } from "millrace";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { startApp } from "../support/app.js";
import { gate } from "../support/gate.js";
import { pageRoutes as routes } from "./fixtures/pages-controller.js";

describe("the request's line", () => {
  it("says who answered, how, and how fast", async () => {
    const { fetch, requestLog, logs } = await startApp({ routes });
    const response = await fetch("/hello?page=2");
    const line = await requestLog();
    expect(line).toMatchObject({
      level: 30,
      method: "GET",
      path: "/hello?page=2",
      status: 200,
      outcome: "complete",
      controller: "pages",
      action: "hello",
      params: { page: "2" },
      ip: "127.0.0.1",
      requestId: response.headers.get("x-request-id"),
    });
    expect(line.firstByteMs).toBeLessThanOrEqual(line.totalMs);
    expect(logs).toHaveLength(1);
  });

  it("hides sensitive params at any depth, and in the query", async () => {
    const { fetch, requestLog } = await startApp({ routes, filterParameters: ["card.code", /^pin$/] });
    const hidden = "hunter2";
    const body = {
      users: [{ name: "Ann", Password: hidden, apiKey: hidden }],
      card: { code: hidden },
      code: "kept",
      pin: hidden,
    };
    await fetch(`/echo?a%5Btok%65n%5D=${hidden}&card[code]=${hidden}&pin=${hidden}&spin=1`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    const line = await requestLog();
    expect(JSON.stringify(line)).not.toContain(hidden);
    expect(line.params).toMatchObject({ users: [{ name: "Ann", Password: "[FILTERED]" }], code: "kept", spin: "1" });
  });

  it("hides a sensitive segment of the path", async () => {
    class ResetsController extends Controller {
      show() {
        this.head(204);
      }
    }
    const { fetch, requestLog } = await startApp({
      routes: (r) => r.get("/reset/:token/edit", ResetsController, "show"),
    });
    await fetch("/reset/hunter%32/edit");
    expect((await requestLog()).path).toBe("/reset/[FILTERED]/edit");
  });

  it("stays short however much was sent", async () => {
    const { fetch, requestLog } = await startApp({ routes });
    await fetch("/echo", { method: "POST", body: new URLSearchParams({ text: "x".repeat(200_000) }) });
    expect(JSON.stringify(await requestLog()).length).toBeLessThan(2000);
  });

  it("gives a failed template's place and excerpt in production", async () => {
    const templates = { "pages/page.html.ets": "one\n<% await 0 %>\n<%= this.post.title %>" };
    const { fetch, requestLog } = await startApp({ routes, templates, env: "production" });
    await fetch("/page");
    expect(await requestLog()).toMatchObject({
      level: 50,
      status: 500,
      outcome: "failed",
      err: { type: "TemplateError" },
      template: {
        file: expect.stringContaining("pages/page.html.ets"),
        line: 3,
        excerpt: expect.stringContaining("this.post.title"),
      },
    });
  });

  it("shows a failure although 200 was sent", async () => {
    const templates = {
      "pages/page.html.ets": `a<% flush() %><%= render("row") %>b`,
      "pages/_row.html.ets": "<%= this.a.b %>",
    };
    const { fetch, requestLog, reported } = await startApp({ routes, templates, env: "production" });
    expect(await (await fetch("/streamed")).text()).toBe("ab");
    expect(await requestLog()).toMatchObject({ level: 50, status: 200, outcome: "recovered", template: { line: 1 } });
    expect(reported).toHaveLength(1);
  });

  it("does not call a visitor who leaves a server error", async () => {
    const started = gate();
    class SlowController extends Controller {
      async show() {
        started.open();
        await new Promise((resolve) => this.signal.addEventListener("abort", resolve));
        this.signal.throwIfAborted();
      }
    }
    const { fetch, requestLog, reported, logs, close } = await startApp({
      routes: (r) => r.root(SlowController, "show"),
    });
    const leaving = new AbortController();
    const response = fetch("/", { signal: leaving.signal });
    await started.opened;
    leaving.abort();
    await expect(response).rejects.toThrow();
    expect(await requestLog()).toMatchObject({ level: 30, outcome: "aborted", status: 499 });
    await close();
    expect([reported, logs.length]).toEqual([[], 1]);
  });

  it("shares its request id with the action's own lines", async () => {
    class NotesController extends Controller {
      show() {
        this.logger.info("noted");
        this.head(204);
      }
    }
    const { fetch, requestLog, logs } = await startApp({ routes: (r) => r.root(NotesController, "show") });
    await fetch("/");
    expect(logs[0]).toMatchObject({ msg: "noted", requestId: (await requestLog()).requestId });
  });
});

it("writes readable lines in development, with no control character from a visitor", async () => {
  const lines: string[] = [];
  const spy = vi.spyOn(process.stdout, "write").mockImplementation((text) => lines.push(String(text)) > 0);
  vi.stubEnv("FORCE_COLOR", "0");
  onTestFinished(() => {
    spy.mockRestore();
    vi.unstubAllEnvs();
  });
  const { fetch, close } = await startApp({ routes, env: "development", logger: undefined });
  await fetch("/hello?q=%1B%C2%9B");
  await fetch("/fail");
  await close();
  expect(lines[0]).toMatch(/^\d\d:\d\d:\d\d 200 GET \/hello\?q=%1B%C2%9B pages#hello [\d.]+ ms.* params=\P{Cc}+\n$/u);
  expect(lines[1]).toMatch(/500 GET \/fail .*\n {4}Error: the <vault> code is 1234\n/);
});
