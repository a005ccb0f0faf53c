import { describe, expect, it, onTestFinished, vi } from "vitest";
import { gate } from "../support/gate.js";
import { openStream, request } from "../support/http.js";
import { nginxPath, startNginx } from "../support/nginx.js";
import { FOOT, HEAD, servePage } from "./support.js";

const ROW = "x".repeat(16 * 1024);
const ROWS = 4000;

/** An endless supply of rows that tells how many were taken, and whether it was closed. */
function rowSource(total = ROWS) {
  const source = {
    taken: 0,
    isClosed: false,
    async *[Symbol.asyncIterator]() {
      try {
        while (source.taken < total) {
          source.taken++;
          yield ROW;
        }
      } finally {
        source.isClosed = true;
      }
    },
  };
  return source;
}

/** Waits until many turns of the event loop have passed with no row taken. */
async function untilStalled(source: { taken: number }) {
  for (let quietTurns = 0, seen = -1; quietTurns < 500; quietTurns = seen === source.taken ? quietTurns + 1 : 0) {
    seen = source.taken;
    await new Promise(setImmediate);
  }
}

const WAYS = [
  ["for await", { view: "<% for await (const row of this.rows) { %><%= row %><% } %>" }],
  ["an async collection", { view: '<%= render({ partial: "row", collection: this.rows }) %>' }],
  ["a loop in a partial", { view: '<%= render("rows") %>' }],
  ["await flush()", { view: `<% while (this.rows.taken < ${ROWS}) { this.rows.taken++ %>${ROW}<% await flush() } %>` }],
  ["an iterable body", { action: (c) => c.render({ body: c.rows }) }],
  [
    "a text function",
    {
      action: (c) =>
        c.render({
          async text(_, output) {
            for await (const row of c.rows) {
              output.write(row);
              await output.flush();
            }
          },
        }),
    },
  ],
] as const;

const partials = { row: "<%= row %>", rows: "<% for await (const row of this.rows) { %><%= row %><% } %>" };

describe.each(WAYS)("rows through %s", (way, parts) => {
  it("pause while the client is not reading, and all arrive once it does", async () => {
    const rows = rowSource();
    const reply = await (await servePage({ ...parts, layout: "<%= yield %>", partials, fields: { rows } })).open();
    reply.pause();
    await untilStalled(rows);
    expect(rows.taken).toBeLessThan(ROWS / 2);
    reply.resume();
    expect((await reply.finished()).bytes.length).toBe(ROWS * ROW.length);
  });

  it("stop when the client leaves, which is no error", async () => {
    const rows = rowSource();
    let signal: AbortSignal | undefined;
    const macros = (c) =>
      c.beforeAction((controller) => {
        signal = controller.signal;
      });
    const page = await servePage({ ...parts, partials, macros, fields: { rows } });
    (await page.open()).close();
    expect((await page.requestLog()).outcome).toBe("aborted");
    await untilStalled(rows);
    expect(rows.taken).toBeLessThan(ROWS / 2);
    if (way !== "await flush()") expect(rows.isClosed).toBe(true);
    expect(signal!.aborted).toBe(true);
    expect([...page.reported, ...page.logs.filter(({ level }) => level >= 50)]).toEqual([]);
  });
});

it("stops a buffered page too when the client leaves", async () => {
  const [started, held] = [gate(), gate()];
  const reached = vi.fn();
  const page = await servePage({
    view: "<% this.started.open(); await this.held.opened; this.reached() %>",
    fields: { started, held, reached },
    action: (c) => c.render({ stream: false }),
  });
  const leaving = new AbortController();
  page.fetch("/", { signal: leaving.signal }).catch(() => {});
  await started.opened;
  leaving.abort();
  expect((await page.requestLog()).outcome).toBe("aborted");
  held.open();
  await new Promise(setImmediate);
  expect([reached.mock.calls, page.reported]).toEqual([[], []]);
});

describe("a text function", () => {
  it("may set headers until it first sends", async () => {
    const text = (response, output) => {
      response.contentType = "csv";
      output.write("a,");
      output.write(Buffer.from("b"));
    };
    const reply = await (await servePage({ action: (c) => c.render({ text }) })).get();
    expect([reply.body, reply.headers["content-type"]]).toEqual(["a,b", "text/csv; charset=utf-8"]);
  });

  it("gets a clear error for writing far past the buffer without awaiting flush", async () => {
    const text = (_, output) => {
      for (let count = 0; count < ROWS; count++) output.write(ROW);
    };
    const page = await servePage({ action: (c) => c.render({ text }) });
    expect((await page.get()).isComplete).toBe(false);
    expect(page.reported.map(String)).toEqual([expect.stringContaining("await output.flush()")]);
    expect(page.errors).toEqual(page.reported);
  });
});

it("sends server-sent events as they come, and closes their source", async () => {
  const [held, closed] = [gate(), gate()];
  async function* events() {
    try {
      yield { event: "post", data: { title: "a\nb" }, id: 1 };
      await held.opened;
      while (true) yield "two\nlines";
    } finally {
      closed.open();
    }
  }
  const reply = await (await servePage({ action: (c) => c.render({ events: events() }) })).open();
  expect(reply.headers["content-type"]).toContain("text/event-stream");
  expect(await reply.until("\n\n")).toBe('event: post\nid: 1\ndata: {"title":"a\\nb"}\n\n');
  held.open();
  await reply.until("data: two\ndata: lines\n\n");
  reply.close();
  await closed.opened;
});

describe.runIf(nginxPath)("through nginx with its default settings", () => {
  async function behindNginx(parts) {
    const page = await servePage(parts);
    const nginx = await startNginx(`location / { proxy_pass ${page.url}; }`);
    onTestFinished(nginx.stop);
    return nginx.url;
  }

  it("a flush arrives while the page is held", async () => {
    const held = gate();
    const reply = await openStream(
      await behindNginx({ view: "A<% flush(); await this.held.opened %>B", fields: { held } }),
    );
    expect(await reply.until("A")).toBe(`${HEAD}A`);
    held.open();
    expect((await reply.finished()).body).toBe(`${HEAD}AB${FOOT}`);
    expect(reply.isComplete).toBe(true);
  });

  it("a failed page does not look whole", async () => {
    const held = gate();
    const url = await behindNginx({ layout: "A<% await this.held.opened; throw new Error() %>", fields: { held } });
    const reply = await openStream(url);
    await reply.until("A");
    held.open();
    expect((await reply.finished()).isComplete).toBe(false);
    expect((await request(url, { method: "HEAD" })).status).toBe(200);
  });
});
