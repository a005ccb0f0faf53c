import { Controller } from "millrace";
import { describe, expect, it, vi } from "vitest";
import { startApp } from "../support/app.js";
import { CookieJar, request } from "../support/http.js";
import { bodies, serveCached } from "./support.js";

const POST = { method: "POST", headers: { "sec-fetch-site": "same-origin" } };

/** Serves `show` at `/` and `/:slug`, and signs in by a POST. */
async function serveMemo(declare: (klass: any) => void, show = (c) => c.render({ html: `hi ${c.user}` })) {
  class PagesController extends Controller {
    static {
      declare(this);
    }
    #user: unknown;
    get user() {
      this.#user ??= this.session.get("user");
      return this.#user;
    }
    show() {
      show(this);
    }
    home() {
      this.render({ html: "home" });
    }
    create() {
      this.session.set("user", this.params.get("user"));
      this.head(204);
    }
  }
  const app = await startApp({
    env: "production",
    routes(r) {
      r.root(PagesController, "home");
      r.get("/signin", PagesController, "home");
      r.post("/", PagesController, "create");
      r.match("/:slug", PagesController, "show", { via: ["get", "post"] });
    },
  });
  const at =
    (path: string, options = {}) =>
    () =>
      request(app.url + path, options);
  async function visitor(user: string) {
    const jar = new CookieJar();
    await at(`/?user=${user}`, { ...POST, jar })();
    return at("/a", { jar });
  }
  return { at, visitor };
}

describe.each(["cachesAction", "cachesPage"])("%s", (macro) => {
  it("stores nothing that a request's body had a part in", async () => {
    const { at } = await serveMemo(
      (klass) => klass[macro]("show"),
      (c) => c.render({ html: c.params.get("q") ?? "none" }),
    );
    await at("/a", { method: "GET", form: { q: "planted" }, headers: { "content-length": "9" } })();
    await at("/a", { form: { _method: "GET", q: "planted" } })();
    expect((await at("/a")()).body).toBe("none");
  });

  it.each([{ unless: (c) => c.user === "admin" }, { if: "user" }])(
    "notices a member that condition %# filled from the session",
    async (options) => {
      const { visitor } = await serveMemo((klass) => klass[macro]("show", options));
      expect(await bodies(await visitor("ann"), await visitor("bob"))).toEqual(["hi ann", "hi bob"]);
    },
  );

  it("still caches for those whom a condition on the session lets through", async () => {
    let runs = 0;
    const { at, visitor } = await serveMemo(
      (klass) => klass[macro]("show", { unless: "user" }),
      (c) => c.render({ html: ++runs }),
    );
    expect(await bodies(await visitor("ann"), at("/a"), at("/a"))).toEqual(["1", "2", "2"]);
  });
});

it.each([
  ["a layout function", (klass) => klass.cachesAction("show", { layout: (c) => c.user !== "admin" })],
  ["cachePage", (klass) => klass.afterAction((c) => c.cachePage(), { only: "show" })],
])("lets no session leak through %s", async (_, declare) => {
  const { visitor } = await serveMemo(declare);
  expect(await bodies(await visitor("ann"), await visitor("bob"))).toEqual(["hi ann", "hi bob"]);
});

describe("the page cache", () => {
  const cachesPage = (klass) => klass.cachesPage("show");

  it("lets no page stand in for another route", async () => {
    const { at } = await serveMemo(cachesPage);
    await bodies(at("/index"), at("/index.html"), at("/%73ignin"));
    expect(await bodies(at("/"), at("/signin"))).toEqual(["home", "home"]);
  });

  it.each([
    ["was authorized", { authorization: "Bearer ann" }, () => {}],
    ["is no-store", {}, (c) => c.noStore()],
    ["names a port of the visitor's choice", { host: "example.com:666" }, () => {}],
  ])("keeps no page that %s", async (_, headers, prepare) => {
    let runs = 0;
    const { at } = await serveMemo(cachesPage, (c) => [
      prepare(c),
      c.render({ html: `${++runs} ${c.routes.rootUrl()}` }),
    ]);
    expect((await bodies(at("/a", { headers }), at("/a")))[1]).toMatch(/^2 /);
  });

  it("says on a hit that Accept chose the format", async () => {
    const { at } = await serveMemo(cachesPage, (c) => c.render({ json: {} }));
    const get = at("/a", { headers: { accept: "application/json" } });
    await get();
    expect((await get()).headers.vary).toMatch(/Accept(,|$)/);
  });
});

it.each(["beforeAction", "afterAction"])("leaves Cache-Control to each visitor's own %s", async (macro) => {
  const { get } = await serveCached({
    macros(klass) {
      klass[macro]((c) => (c.request.header("x-private") ? c.noStore() : c.expiresIn("1h", { public: true })));
      klass.cachesAction("show", { layout: false });
    },
  });
  await get();
  expect((await get({ headers: { "x-private": "1" } })).headers["cache-control"]).toBe("no-store");
});

it("gives a hit the Cache-Control that its action set", async () => {
  const { get } = await serveCached({
    action: (c) => c.expiresIn("1m"),
    macros: (klass) => klass.cachesAction("show"),
  });
  await get();
  expect((await get()).headers["cache-control"]).toBe("max-age=60, private");
});

it("stores no fragment that holds a token as text, but still stores its neighbours", async () => {
  const { get } = await serveCached({
    view: `<% cache("a", () => { %><%= this.token %><% }) %> <% cache("b", () => { %><%= this.count() %><% }) %>`,
    action: (c) => Object.assign(c, { token: c.formAuthenticityToken() }),
  });
  const [first, second] = (await bodies(get, get)).map((body) => body.split(" "));
  expect([second![0] === first![0], second![1]]).toEqual([false, "1]"]);
});

it("gives nobody a fragment whose URLs have another's port", async () => {
  const { get } = await serveCached({ view: `<% cache("a", () => { %><%= rootUrl() %><% }) %>` });
  await get({ headers: { host: "example.com:666" } });
  expect((await get({ headers: { host: "example.com" } })).body).toBe("[http://example.com/]");
});

it("renews a stale page with what middleware put on the request", async () => {
  const { get } = await serveCached({
    view: "<%= request.raw.tenant %><%= this.count() %>",
    middleware: [(raw, _response, next) => next(void Object.assign(raw, { tenant: "acme" }))],
    macros: (klass) => klass.cachesAction("show", { expiresIn: "10ms", staleWhileRevalidate: "1h" }),
  });
  await vi.waitFor(async () => expect((await get()).body).toMatch(/^\[acme[2-9]/));
});

it("puts no token in the file of a page that is also a cached action", async () => {
  const { get } = await serveCached({
    view: "<%= csrfMetaTags() %>",
    action: (c) => c.render({ stream: false }),
    macros: (klass) => [klass.cachesPage("show"), klass.cachesAction("show")],
  });
  const [first, second] = await bodies(get, get);
  expect(second).not.toContain(/name="csrf-token" content="([^"]+)"/.exec(first!)![1]);
});
