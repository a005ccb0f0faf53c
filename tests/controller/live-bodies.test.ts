import { EventEmitter, on } from "node:events";
import { expect, it, vi } from "vitest";
import { startActions } from "../support/actions.js";
import { gate } from "../support/gate.js";

it("has sendStream send each line while its writer waits", async () => {
  const more = gate();
  const reply = await (await startActions()).open((c) =>
    c.sendStream({ filename: "rows.csv" }, async (stream) => {
      await stream.writeln("id");
      await more.opened;
      await stream.writeln("1\n");
      await stream.write(Buffer.from("2"));
    }),
  );
  expect(await reply.until("id\n")).toBe("id\n");
  more.open();
  expect(await reply.finished()).toMatchObject({
    isComplete: true,
    body: "id\n1\n2",
    headers: {
      "content-type": "text/csv",
      "content-disposition": expect.stringContaining('attachment; filename="rows.csv"'),
    },
  });
});

it("has sendStream wait for a client that is not reading, and stop when it leaves", async () => {
  const { open, reported, requestLog } = await startActions();
  const stopped = gate();
  let written = 0;
  const reply = await open((c) =>
    c.sendStream({ filename: "endless.bin" }, async (stream) => {
      try {
        for (; ; written++) await stream.write("x".repeat(1000));
      } finally {
        stopped.open();
      }
    }),
  );
  reply.pause();
  let seen = -1;
  const expectStill = () => {
    const before = seen;
    seen = written;
    expect(written).toBe(before);
  };
  await vi.waitFor(expectStill, { timeout: 5000 });
  expect(written).toBeLessThan(30_000);
  reply.close();
  await stopped.opened;
  expect([(await requestLog()).outcome, reported]).toEqual(["aborted", []]);
});

it("answers a sendStream that fails at once with an error page, and cuts one that fails later", async () => {
  const { run } = await startActions();
  const failAfter = (size: number) => (c) =>
    c.sendStream({ filename: "a.csv" }, async (stream) => {
      await stream.write("x".repeat(size));
      throw new Error("no more rows");
    });
  const early = await run(failAfter(1));
  expect([early.status, early.headers["content-disposition"]]).toEqual([500, undefined]);
  expect(await run(failAfter(100_000))).toMatchObject({ status: 200, isComplete: false });
});

it("ends event streams at a shutdown, and lets a download finish", async () => {
  const { open, close, reported, logs } = await startActions({ timeouts: { shutdown: "1m" }, compression: true });
  const news = new EventEmitter();
  async function* events(signal: AbortSignal) {
    yield { event: "hello", data: { n: 1 } };
    for await (const [text] of on(news, "item", { signal })) yield text;
  }
  const rest = gate();
  const listener = await open((c) => c.render({ events: events(c.signal) }), {
    headers: { "accept-encoding": "gzip" },
  });
  const byHand = await open((c) =>
    c.sendStream({ type: "text/event-stream", disposition: null }, async (stream) => {
      await stream.write("data: 1\n\n");
      for await (const _ of on(news, "item", { signal: c.signal }));
    }),
  );
  const download = await open((c) =>
    c.sendStream({ filename: "a.txt" }, async (stream) => {
      await stream.write("a");
      await stream.write(await rest.opened.then(() => "b"));
    }),
  );
  await listener.until('event: hello\ndata: {"n":1}\n\n');
  const closing = close();
  for (const reply of [listener, byHand]) expect((await reply.finished()).isComplete).toBe(true);
  rest.open();
  await closing;
  expect(await download.finished()).toMatchObject({ isComplete: true, body: "ab" });
  expect([news.listenerCount("item"), reported, logs.filter(({ level }) => level > 30)]).toEqual([0, [], []]);
});

it.each([
  ["render({ events })", (c) => c.render({ events: ["1"] }), "close"],
  [
    "an event stream by hand",
    (c) => c.sendStream({ type: "text/event-stream" }, (s) => s.write("data: 1\n\n")),
    "close",
  ],
  ["a download", (c) => c.sendStream({ filename: "a.txt" }, (s) => s.write("a")), "keep-alive"],
])("tells a client whether to use the connection again after %s", async (_name, action, connection) => {
  const { run } = await startActions();
  const reply = await run(action, { headers: { connection: "keep-alive" } });
  expect(reply).toMatchObject({ isComplete: true, headers: { connection } });
});

it("tells a client whose request was open at a shutdown not to use the connection again", async () => {
  const { run, close } = await startActions({ timeouts: { shutdown: "1m" } });
  const [arrived, go] = [gate(), gate()];
  const wait = () => Promise.all([arrived.open(), go.opened]);
  const reply = run(wait, { headers: { connection: "keep-alive" } });
  await arrived.opened;
  const closing = close();
  go.open();
  expect((await reply).headers.connection).toBe("close");
  await closing;
});

it("renders a deferred partial in place for plain Turbo, and keeps caches from mixing the two forms", async () => {
  const { open } = await startActions({ templates: { "pages/_slow.html.ets": "<%= await text %>" } });
  const inline = 'top<%= render({ partial: "slow", locals: { text }, defer: true, fallback: tag.p("wait") }) %>';
  async function visit(headers: Record<string, string>, first: string) {
    const text = gate<string>();
    const show = (c) => [c.expiresIn("1m"), c.render({ inline, locals: { text: text.opened }, stream: true })];
    const reply = await open(show, { headers });
    await reply.until(first);
    text.open("slow");
    return reply.finished();
  }
  const turbo = { "x-turbo-request-id": "1" };
  expect((await visit(turbo, "top")).body).toBe("topslow");
  for (const headers of [{}, { ...turbo, "x-millrace-stream": "1" }]) {
    expect((await visit(headers, "wait")).headers.vary).toBe("X-Turbo-Request-Id");
  }
});
