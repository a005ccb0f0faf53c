import { AsyncLocalStorage } from "node:async_hooks";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { Controller } from "millrace";
import { describe, expect, it } from "vitest";
import { startApp } from "../support/app.js";
import { rawRequest } from "../support/raw-http.js";
import { pageRoutes as routes } from "./fixtures/pages-controller.js";

describe("headers", () => {
  it.each(["/hello", "/missing", "/fail"])("sends Rails' security headers and a request id for %s", async (path) => {
    const { fetch } = await startApp({ routes, env: "production" });
    expect(Object.fromEntries((await fetch(path)).headers)).toMatchObject({
      "x-frame-options": "SAMEORIGIN",
      "x-xss-protection": "0",
      "x-content-type-options": "nosniff",
      "x-permitted-cross-domain-policies": "none",
      "referrer-policy": "strict-origin-when-cross-origin",
      "x-request-id": expect.stringMatching(/^[\da-f-]{36}$/),
    });
  });

  it("lets an app change, drop and add default headers", async () => {
    const defaultHeaders = { "x-frame-options": "DENY", "X-XSS-Protection": false, "X-Team": "a" } as const;
    const { headers } = await (await startApp({ routes, defaultHeaders })).fetch("/hello");
    expect(["x-frame-options", "x-xss-protection", "x-team"].map((name) => headers.get(name))).toEqual([
      "DENY",
      null,
      "a",
    ]);
  });

  it("keeps a proxy's request id, unless it has odd characters", async () => {
    const { fetch } = await startApp({ routes });
    const response = await fetch("/echo", { headers: { "x-request-id": "abc-12" } });
    const odd = await fetch("/echo", { headers: { "x-request-id": "abc-1 <2>" } });
    expect(odd.headers.get("x-request-id")).toMatch(/^[\da-f-]{36}$/);
    expect(response.headers.get("x-request-id")).toBe("abc-12");
    expect(await response.json()).toMatchObject({ requestId: "abc-12" });
  });
});

describe("hosts", () => {
  it.each([
    ["example.com", 200],
    ["EXAMPLE.com:8080", 200],
    ["www.example.com", 403],
    ["example.org", 200],
    ["a.example.org", 200],
    ["badexample.org", 403],
    ["app1.example.net", 200],
    ["app1.example.net.other.example", 403],
  ])("answers the host %s with %i", async (host, status) => {
    const { url } = await startApp({ routes, hosts: ["example.com", ".example.org", /app\d\.example\.net/] });
    expect((await rawRequest(url, "/hello", { headers: { host } })).status).toBe(status);
  });

  it("shows development to local names only, and no details to others", async () => {
    const { url, root } = await startApp({ routes, env: "development" });
    const get = (host: string) => rawRequest(url, "/hello", { headers: { host } });
    for (const host of ["localhost:3000", "shop.localhost", "app.test", "[::1]:3000"])
      expect((await get(host)).status).toBe(200);
    const blocked = await get("rebound.example");
    expect(blocked.status).toBe(403);
    expect(blocked.text).toContain("hosts");
    expect(blocked.text).not.toContain(root);
    expect(blocked.text).not.toContain("frames");
  });

  it("believes forwarding headers only from a trusted proxy", async () => {
    const headers = {
      "x-forwarded-for": "203.0.113.9",
      "x-forwarded-proto": "https",
      "x-forwarded-host": "shop.example",
    };
    const echo = async (trustProxy: any) =>
      (await (await startApp({ routes, trustProxy })).fetch("/echo", { headers })).json();
    expect(await echo(["127.0.0.1"])).toMatchObject({ ip: "203.0.113.9", protocol: "https", host: "shop.example" });
    expect(await echo(false)).toMatchObject({ ip: "127.0.0.1", protocol: "http" });
  });
});

describe("forceSsl", () => {
  const options = { routes, forceSsl: true, trustProxy: ["127.0.0.1"] };

  it("redirects plain requests, keeping the method of a POST", async () => {
    const { url } = await startApp(options);
    const headers = { host: "example.com" };
    expect(await rawRequest(url, "/hello?a=1", { headers })).toMatchObject({
      status: 301,
      headers: { location: "https://example.com/hello?a=1" },
    });
    expect((await rawRequest(url, "/hello", { headers, method: "POST" })).status).toBe(308);
  });

  it("sends HSTS and secure cookies over HTTPS", async () => {
    class PetsController extends Controller {
      show() {
        this.cookies.set("pet", "cat");
        this.head(204);
      }
    }
    const { fetch } = await startApp({ ...options, routes: (r) => r.root(PetsController, "show") });
    const { headers } = await fetch("/", { headers: { "x-forwarded-proto": "https" } });
    expect(headers.get("strict-transport-security")).toBe("max-age=63072000; includeSubDomains");
    expect(headers.get("set-cookie")).toMatch(/; secure/i);
  });

  it("leaves excluded requests alone", async () => {
    const { fetch } = await startApp({ routes, forceSsl: { exclude: (request) => request.path === "/hello" } });
    const response = await fetch("/hello");
    expect([response.status, response.headers.get("strict-transport-security")]).toEqual([200, null]);
  });
});

describe("the health check", () => {
  it("answers a load balancer whatever hosts and forceSsl say, and is not logged", async () => {
    const { fetch, requestLog } = await startApp({ routes, hosts: ["example.com"], forceSsl: true });
    expect((await fetch("/up")).status).toBe(200);
    await fetch("/hello");
    expect((await requestLog()).path).toBe("/hello");
  });

  it("can be moved, turned off, or replaced by a route", async () => {
    expect((await (await startApp({ routes, healthCheck: "/healthz" })).fetch("/healthz")).status).toBe(200);
    expect((await (await startApp({ routes, healthCheck: false })).fetch("/up")).status).toBe(404);
    const own = await startApp({
      routes: (r) => r.get("/up", (_request, response) => response.end("mine")),
      forceSsl: true,
    });
    expect(await (await own.fetch("/up")).text()).toBe("mine");
  });
});

describe("middleware", () => {
  it("runs in order, and keeps the headers it sets", async () => {
    const { fetch } = await startApp({
      routes,
      middleware: [
        (_request, response, next) => {
          response.setHeader("x-trace", "one").setHeader("x-frame-options", "DENY");
          setImmediate(next);
        },
        async (_request, response, next) => {
          response.setHeader("x-trace", `${response.getHeader("x-trace")},two`);
          next();
        },
      ],
    });
    const response = await fetch("/hello");
    expect(await response.text()).toBe("hello");
    expect([response.headers.get("x-trace"), response.headers.get("x-frame-options")]).toEqual(["one,two", "DENY"]);
  });

  it("may answer by itself, which is logged", async () => {
    const { fetch, requestLog } = await startApp({
      routes,
      middleware: [(_request, response) => response.writeHead(418).end("tea")],
    });
    expect(await (await fetch("/hello")).text()).toBe("tea");
    expect(await requestLog()).toMatchObject({ status: 418, outcome: "complete" });
  });

  it("may rewrite the URL", async () => {
    const { fetch } = await startApp({
      routes,
      middleware: [
        (request, _response, next) => {
          request.url = "/echo?from=old";
          next();
        },
      ],
    });
    expect(await (await fetch("/old")).json()).toMatchObject({ params: { from: "old" } });
  });

  const error = new Error("broken");
  it.each([
    ["passes on", (_request, _response, next) => next(error)],
    [
      "throws",
      () => {
        throw error;
      },
    ],
    ["rejects with", () => Promise.reject(error)],
  ])("gives an error page and one report when it %s an error", async (_, middleware) => {
    const { fetch, reported } = await startApp({ routes, middleware: [middleware] });
    expect((await fetch("/hello")).status).toBe(500);
    expect(reported).toEqual([error]);
  });

  it("carries AsyncLocalStorage past the reading of a body", async () => {
    const storage = new AsyncLocalStorage<string>();
    class UsersController extends Controller {
      show() {
        this.render({ plain: String(storage.getStore()) });
      }
    }
    const { fetch } = await startApp({
      routes: (r) => r.post("/", UsersController, "show"),
      middleware: [(_request, _response, next) => storage.run("ann", next)],
    });
    const init = {
      method: "POST",
      body: new URLSearchParams({ a: "1" }),
      headers: { "sec-fetch-site": "same-origin" },
    };
    expect(await (await fetch("/", init)).text()).toBe("ann");
  });
});

describe("mounted handlers", () => {
  it("see the rest of the path, and give a 404 by passing the request on", async () => {
    const handler = (request: any, response: any, next: () => void) =>
      request.url === "/none" ? next() : response.end(`${request.url} of ${request.originalUrl}`);
    const { fetch } = await startApp({ routes: (r) => r.mount(handler, { at: "/admin" }) });
    expect(await (await fetch("/admin/jobs?page=2")).text()).toBe("/jobs?page=2 of /admin/jobs?page=2");
    expect((await fetch("/admin/none")).status).toBe(404);
  });

  it("can read the body of a form", async () => {
    const { fetch } = await startApp({
      routes: (r) => r.mount((request, response) => request.pipe(response), { at: "/hook" }),
    });
    expect(await (await fetch("/hook", { method: "POST", body: new URLSearchParams({ a: "1" }) })).text()).toBe("a=1");
  });
});

describe("compression", () => {
  const templates = { "pages/page.html.ets": "words ".repeat(1000) };

  it.each([
    ["gzip", gunzipSync],
    ["br", brotliDecompressSync],
  ])("uses %s when it is turned on and asked for", async (encoding, decompress) => {
    const { url } = await startApp({ routes, templates, compression: true });
    const response = await rawRequest(url, "/page", { headers: { "accept-encoding": encoding } });
    expect(response.headers["content-encoding"]).toBe(encoding);
    expect(decompress(response.bytes).toString()).toBe(templates["pages/page.html.ets"]);
  });
});
