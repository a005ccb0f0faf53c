import { once } from "node:events";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { Controller } from "millrace";
import { afterEach, describe, expect, it, vi } from "vitest";
import { startApp } from "../support/app.js";
import { gate } from "../support/gate.js";
import { openSocket, rawRequest } from "../support/raw-http.js";
import { pageRoutes as routes } from "./fixtures/pages-controller.js";

const LARGE = 48 * 1024 * 1024;

const stallFor = (milliseconds: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

function startSlowApp(timeouts = {}) {
  const rest = gate<string>();
  const rendered = gate();
  class SlowController extends Controller {
    rest = rest.opened;
    stream() {
      this.render({ inline: "head <%= await this.rest %>", stream: true });
    }
    large() {
      this.sendData(Buffer.alloc(LARGE));
      rendered.open();
    }
  }
  const started = startApp({
    timeouts,
    routes(r) {
      r.get("/stream", SlowController, "stream");
      r.get("/large", SlowController, "large");
    },
  });
  return started.then((app) => ({ ...app, rest, rendered }));
}

afterEach(() => vi.unstubAllEnvs());

describe("listening", () => {
  it("says plainly that a port is taken", async () => {
    const { app, url } = await startApp({ routes });
    const port = Number(new URL(url).port);
    await expect(app.listen({ port, host: "127.0.0.1" })).rejects.toThrow(
      `Port ${port} is already in use on 127.0.0.1.`,
    );
  });

  it("refuses a bad port or option", async () => {
    const { app } = await startApp({ routes });
    vi.stubEnv("PORT", "80a");
    await expect(app.listen()).rejects.toThrow(`PORT must be a number from 0 to 65535, not "80a".`);
    await expect(app.listen({ prot: 1 } as any)).rejects.toThrow(`Did you mean "port"?`);
  });

  it("listens on a Unix socket", async () => {
    const { app, root } = await startApp({ routes });
    const socketPath = join(root, "app.sock");
    const server = await app.listen({ path: socketPath });
    const [response] = await once(request({ socketPath, path: "/hello", agent: false }).end(), "response");
    expect(await text(response)).toBe("hello");
    await server.close();
  });
});

describe("timeouts", () => {
  it.each([
    ["headers", "GET /hello HTTP/1.1\r\nHost: a\r\n"],
    ["request", "POST /echo HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n{"],
  ])("ends a client that is slow with its %s", async (name, sent) => {
    const { url, reported, close } = await startApp({ routes, timeouts: { [name]: "100ms" } });
    const socket = await openSocket(url);
    socket.write(sent);
    expect(await text(socket)).toMatch(/^HTTP\/1\.1 408/);
    await close();
    expect(reported).toEqual([]);
  });

  it("ends a client that never reads", async () => {
    const { url, requestLog } = await startSlowApp({ send: "100ms" });
    (await openSocket(url)).write("GET /large HTTP/1.1\r\nHost: a\r\n\r\n");
    expect((await requestLog()).outcome).toBe("aborted");
  });

  it("does not end a stream for waiting on the app", async () => {
    const { url, fetch, rest, requestLog } = await startSlowApp({ send: "50ms" });
    const waiting = await fetch("/stream");
    (await openSocket(url)).write("GET /large HTTP/1.1\r\nHost: a\r\n\r\n");
    expect((await requestLog()).path).toBe("/large");
    rest.open("tail");
    expect(await waiting.text()).toBe("head tail");
  });
});

describe("closing", () => {
  it("refuses new connections, and lets an open stream finish", async () => {
    const { url, fetch, close, rest, logs } = await startSlowApp({ shutdown: "1h" });
    const response = await fetch("/stream");
    const closed = close();
    await vi.waitFor(() => expect(openSocket(url)).rejects.toThrow(/ECONNREFUSED/));
    rest.open("tail");
    expect(await response.text()).toBe("head tail");
    await closed;
    expect(logs).toMatchObject([{ outcome: "complete" }]);
  });

  it("answers a connection that was opened before the port closed, and used after", async () => {
    const { url, close } = await startSlowApp({ shutdown: "1h" });
    const [early, idle] = [await openSocket(url), await openSocket(url)];
    idle.write("GET /up HTTP/1.1\r\nHost: a\r\n\r\n");
    await once(idle, "data");
    const closed = close();
    await once(idle, "close");
    early.write("GET /up HTTP/1.1\r\nHost: a\r\n\r\n");
    expect(await text(early)).toMatch(/^HTTP\/1.1 200/);
    await closed;
  });

  it.each([0, 600])("answers the connections that wait to be accepted, after a stall of %i ms", async (stall) => {
    const { url, close } = await startSlowApp({ shutdown: "1h" });
    const statuses = Array.from({ length: 30 }, () => rawRequest(url, "/up").then(({ status }) => status, String));
    // The system completes the connections on this tick. Node accepts one of them in each turn.
    await new Promise((resolve) => process.nextTick(resolve));
    const closed = close();
    stallFor(stall);
    expect(await Promise.all(statuses)).toEqual(Array(30).fill(200));
    await closed;
  });

  it("closes the port at the deadline, though a connection comes in every slow turn", async () => {
    const { url, close } = await startSlowApp({ shutdown: "50ms" });
    const closed = close();
    let isRefused = false;
    for (let turns = 0; turns < 200 && !isRefused; turns++) {
      openSocket(url).catch(() => (isRefused = true));
      stallFor(10);
      await new Promise(setImmediate);
    }
    expect(isRefused).toBe(true);
    await closed;
  });

  it("lets a slow client finish reading a response that has ended", async () => {
    const { url, close, rendered } = await startSlowApp({ shutdown: "1h" });
    const socket = await openSocket(url);
    socket.write("GET /large HTTP/1.1\r\nHost: a\r\n\r\n");
    await rendered.opened;
    await once(socket, "readable");
    const closed = close();
    let size = 0;
    for await (const chunk of socket) size += chunk.length;
    expect(size).toBeGreaterThan(LARGE);
    await closed;
  });

  it("does not wait for connections that are idle or were never used", async () => {
    const { url, fetch, close } = await startApp({ routes, timeouts: { shutdown: "1h" } });
    const unused = (await openSocket(url)).resume();
    await (await fetch("/hello")).text();
    await Promise.all([close(), once(unused, "close")]);
    expect(unused.destroyed).toBe(true);
  });

  it("cuts a stream at the deadline, and logs it", async () => {
    const { fetch, close, logs } = await startSlowApp({ shutdown: "50ms" });
    const response = await fetch("/stream");
    await close();
    await expect(response.text()).rejects.toThrow();
    expect(logs).toContainEqual(expect.objectContaining({ outcome: "aborted" }));
    expect(logs).toContainEqual(expect.objectContaining({ level: 40, responses: 1 }));
  });
});
