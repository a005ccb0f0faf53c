import { Worker } from "node:worker_threads";
import { describe, expect, it } from "vitest";
import { gate } from "../support/gate.js";
import { rawExchange } from "../support/http.js";
import { FOOT, HEAD, servePage } from "./support.js";

const HELD_VIEW = "A<% flush() %><% await this.held.opened %>B";

describe("what leaves early", () => {
  it("sends the layout's head while the view waits, with no flush", async () => {
    const held = gate();
    const reply = await (await servePage({ view: "<%= await this.held.opened %>view", fields: { held } })).open();
    expect(await reply.until("<body>")).toBe(HEAD);
    held.open();
    expect((await reply.finished()).body).toBe(`${HEAD}view${FOOT}`);
  });

  it.each([
    ["with a layout", undefined, HEAD, FOOT],
    ["without a layout", false, "", ""],
  ])("sends what was flushed, %s, and no validator made from the body", async (_, layout, head, foot) => {
    const held = gate();
    const page = await servePage({ view: HELD_VIEW, fields: { held }, action: (c) => c.render({ layout }) });
    const reply = await page.open();
    expect(await reply.until("A")).toBe(`${head}A`);
    expect(reply.headers).toMatchObject({ "transfer-encoding": "chunked", "x-accel-buffering": "no" });
    expect([reply.headers.etag, reply.headers["content-length"]]).toEqual([undefined, undefined]);
    held.open();
    expect((await reply.finished()).body).toBe(`${head}AB${foot}`);
    expect(reply.isComplete).toBe(true);
  });

  it.each(["identity", "gzip"])("gets a flush to the client ahead of synchronous work (%s)", async (encoding) => {
    // The template blocks this thread until a client on another has the flushed text.
    const flag = new Int32Array(new SharedArrayBuffer(4));
    const block = () => Atomics.wait(flag, 0, 0, 15_000);
    const page = await servePage({
      view: "early<% flush() %><%= this.block() %>",
      fields: { block },
      compression: true,
    });
    const client = new Worker(
      `const { workerData: { url, flag, encoding }, parentPort } = require("node:worker_threads");
      fetch(url, { headers: { "accept-encoding": encoding } }).then(async ({ body }) => {
        let text = "";
        for await (const chunk of body) {
          text += Buffer.from(chunk);
          if (text.includes("early")) Atomics.store(flag, 0, 1), Atomics.notify(flag, 0);
        }
        parentPort.postMessage(text);
      });`,
      { eval: true, workerData: { url: page.url, flag, encoding } },
    );
    const text = await new Promise((resolve) => client.once("message", resolve));
    await client.terminate();
    expect(text).toMatch(/early(ok|not-equal)<\/body>/);
  });

  it.each(["gzip", "br", "br, gzip"])("can be decoded while the page is held, accepting %s", async (accepted) => {
    const held = gate();
    const page = await servePage({ view: HELD_VIEW, fields: { held }, compression: true });
    const reply = await page.open({ headers: { "accept-encoding": accepted } });
    expect(reply.headers["content-encoding"]).toBe(accepted === "br" ? undefined : "gzip");
    await reply.until("A");
    held.open();
    expect((await reply.finished()).body).toBe(`${HEAD}AB${FOOT}`);
  });

  it("calls the flush that a host's compression middleware adds", async () => {
    const held = gate();
    let flushes = 0;
    const middleware = (_request, response, next) => {
      response.flush = () => flushes++;
      next();
    };
    const reply = await (await servePage({ view: HELD_VIEW, fields: { held }, middleware: [middleware] })).open();
    await reply.until("A");
    expect(flushes).toBe(1);
    held.open();
  });

  it("starts sibling partials together and keeps them in order", async () => {
    const gates = { a: gate(), b: gate(), c: gate() };
    const started: string[] = [];
    const page = await servePage({
      view: '<%= render({ partial: "panel", collection: ["a", "b", "c"] }) %>',
      partials: { panel: "<% this.started.push(panel); await this.gates[panel].opened %>[<%= panel %>]" },
      fields: { gates, started },
    });
    const reply = await page.open();
    expect(started).toEqual(["a", "b", "c"]);
    gates.c.open();
    gates.a.open();
    expect(await reply.until("[a]")).toBe(`${HEAD}[a]`);
    gates.b.open();
    expect((await reply.finished()).body).toBe(`${HEAD}[a][b][c]${FOOT}`);
  });

  it("resolves promises in output position in order, inside forEach too", async () => {
    const page = await servePage({
      view: '<%= render("slow", { n: 0 }) %><% [1, 2, 3].forEach((n) => { %><%= render("slow", { n }) %><% }) %>',
      partials: { slow: "<% for (let i = n; i < 4; i++) await this.turn() %><%= n %>" },
      fields: { turn: () => new Promise(setImmediate) },
    });
    expect((await page.get()).body).toBe(`${HEAD}0123${FOOT}`);
  });

  it("holds a partial until its code ends, unless it flushes", async () => {
    const [first, second] = [gate(), gate()];
    const page = await servePage({
      view: '|<%= render("panel") %>',
      partials: { panel: "held<% await this.first.opened; flush(); await this.second.opened %>rest" },
      fields: { first, second },
    });
    const reply = await page.open();
    expect(await reply.until("|")).toBe(`${HEAD}|`);
    first.open();
    expect(await reply.until("held")).toBe(`${HEAD}|held`);
    second.open();
  });

  it("pushes text at once, escaped, and only when streaming", async () => {
    const held = gate();
    const page = await servePage({
      view: 'A<% push("<x>"); await this.held.opened %>B<%= isStreaming %>',
      fields: { held },
      action: (c) => c.render({ stream: !c.params.has("whole") }),
    });
    expect(await (await page.open()).until("&lt;x&gt;")).toBe(`${HEAD}A&lt;x&gt;`);
    held.open();
    expect((await page.get({}, "?whole")).body).toBe(`${HEAD}ABfalse${FOOT}`);
  });

  it("sends nothing from a flush in a captured block or in renderToString", async () => {
    const page = await servePage({
      view: "<% const later = capture(() => { %>3<% flush(); push('!') %>4<% }) %>1<%= this.text %><%= later %>",
      partials: { part: "<% flush(); push('!') %>2" },
      action: async (c) => {
        c.text = await c.renderToString({ partial: "part" });
        c.response.setHeader("x-open", "yes");
      },
    });
    const reply = await page.get();
    expect([reply.body, reply.headers["x-open"]]).toEqual([`${HEAD}1234${FOOT}`, "yes"]);
  });
});

describe("slots in the layout's head", () => {
  const layout = "<title><%= yield('title') %></title><body><%= yield %>";

  it.each([
    ["provided", "<% provide('title', 'Hi') %>", "Hi"],
    ["never set", "", ""],
  ])("do not hold the head when %s", async (_, start, title) => {
    const held = gate();
    const page = await servePage({ layout, view: `${start}<% await this.held.opened %>v`, fields: { held } });
    expect(await (await page.open()).until("<body>")).toBe(`<title>${title}</title><body>`);
    held.open();
  });

  it("wait for every append that the view can still make", async () => {
    const view = "<% contentFor('title', 'a'); await new Promise(setImmediate); contentFor('title', 'b') %>v";
    expect((await (await servePage({ layout, view })).get()).body).toBe("<title>ab</title><body>v");
  });

  it("give an error for a write that comes after they were sent", async () => {
    const page = await servePage({
      layout,
      view: "<% await new Promise(setImmediate); contentFor('ti' + 'tle', 'x') %>",
    });
    await page.get();
    expect(page.errors.map(String)).toEqual([expect.stringContaining('The slot "title" was written after')]);
  });
});

describe("which responses stream", () => {
  const isStreamed = (reply) => reply.headers["transfer-encoding"] === "chunked";

  it.each([
    [{ action: "show" }, true],
    [{ template: "pages/show" }, true],
    [{ partial: "part" }, true],
    [{ inline: "x" }, true],
    [{ stream: false }, false],
    ...["text", "plain", "json", "xml", "js"].map((mode) => [{ [mode]: "1", stream: true }, false]),
    [{ nothing: true }, false],
    [{ update: (page) => page.remove("a") }, false],
  ])("render(%o) streams: %s", async (options, expected) => {
    const page = await servePage({ view: "v", partials: { part: "p" }, action: (c) => c.render(options) });
    const reply = await page.get({ headers: { "x-requested-with": "XMLHttpRequest" } });
    expect([reply.status, isStreamed(reply)]).toEqual([200, expected]);
  });

  it("follows the macros, which render overrides", async () => {
    const page = await servePage({
      macros: (c) => c.skipStream({ only: "show" }),
      action: (c) => c.params.has("force") && c.render({ stream: true }),
    });
    expect([isStreamed(await page.get()), isStreamed(await page.get({}, "?force"))]).toEqual([false, true]);
  });

  it("keeps the status and headers of the buffered response", async () => {
    const page = await servePage({ view: "v", action: (c) => c.render({ status: 404, stream: c.params.has("s") }) });
    const [buffered, streamed] = [await page.get(), await page.get({}, "?s")];
    const common = ({ status, body, headers }) => {
      const ownToEach = ["date", "x-request-id", "content-length", "transfer-encoding", "x-accel-buffering"];
      return [
        status,
        body,
        Object.entries(headers)
          .filter(([name]) => !ownToEach.includes(name))
          .sort(),
      ];
    };
    expect(streamed.status).toBe(404);
    expect(common(streamed)).toEqual(common(buffered));
  });

  it("answers HEAD without waiting for the view", async () => {
    const page = await servePage({ view: HELD_VIEW, fields: { held: gate() } });
    const reply = await page.get({ method: "HEAD" });
    expect([reply.status, reply.body, reply.headers["content-type"]]).toEqual([200, "", "text/html; charset=utf-8"]);
    expect((await page.requestLog()).outcome).toBe("complete");
  });

  it("sends HTTP/1.0 no chunks", async () => {
    const page = await servePage({ view: "A<% flush(); await null %>B" });
    const [headers, body] = (await rawExchange(page.url, "GET / HTTP/1.0\r\nHost: localhost\r\n\r\n")).split(
      "\r\n\r\n",
    );
    expect(headers).not.toMatch(/transfer-encoding/i);
    expect(body).toBe(`${HEAD}AB${FOOT}`);
  });
});

describe("streaming settings", () => {
  it("autoflush sends around each partial", async () => {
    const view = '<%= render({ partial: "n", collection: [1, 2] }) %>';
    const chunksWith = async (streaming) => {
      const { url } = await servePage({ view, layout: "<%= yield %>.", partials: { n: "<%= n %>" }, streaming });
      const text = await rawExchange(url, "GET / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
      return text.slice(text.indexOf("\r\n\r\n") + 4);
    };
    expect(await chunksWith({ autoflush: 0 })).toBe("1\r\n1\r\n1\r\n2\r\n1\r\n.\r\n0\r\n\r\n");
    expect(await chunksWith({ autoflush: "1h" })).toBe("3\r\n12.\r\n0\r\n\r\n");
  });

  it("pads the first chunk by user agent, after the doctype and outside any tag", async () => {
    const held = gate();
    const page = await servePage({
      view: '<p class="<% flush(); await this.held.opened %>a">',
      fields: { held },
      streaming: { padding: (agent) => (agent.includes("Old") ? 1024 : 0) },
    });
    const first = await (await page.open({ headers: { "user-agent": "Old/1" } })).until('class="');
    expect(first).toHaveLength(1024);
    expect(first.replace(/ {2,}/, "")).toBe(`${HEAD}<!----><p class="`);
    held.open();
    expect((await page.get()).body).not.toContain("<!--");
  });

  it("sends early hints before the action ends", async () => {
    const link = "</a.css>; rel=preload; as=style";
    const reply = await (await servePage({ streaming: { earlyHints: [link] } })).get();
    expect(reply.earlyHints).toEqual([{ link }]);
  });

  it("can ask proxies not to transform a page", async () => {
    const reply = await (await servePage({ streaming: { noTransform: true } })).get();
    expect(reply.headers["cache-control"]).toContain("no-transform");
  });
});
