import { Controller } from "millrace";
import { describe, expect, it, vi } from "vitest";
import { startApp } from "../support/app.js";
import { gate } from "../support/gate.js";
import { CookieJar, request } from "../support/http.js";
import { bodies, serveCached, tokenIn } from "./support.js";

const COUNT = "<%= this.count() %>";
const POST = { method: "POST", headers: { "sec-fetch-site": "same-origin" } };
const cached =
  (options = {}) =>
  (klass) =>
    klass.cachesAction("show", options);

async function signedIn(get, name: string) {
  const jar = new CookieJar();
  await get({ ...POST, jar }, `?name=${name}`);
  return () => get({ jar });
}

function signIn(controller) {
  controller.session.set("name", controller.params.get("name"));
  controller.head(204);
}

describe("the key", () => {
  it("has the whole query, or the keys that are listed", async () => {
    const visit = async (options: object) => {
      const { get } = await serveCached({ view: COUNT, macros: cached(options) });
      return (await bodies(...["", "?page=2", "?page=2&utm=1", ""].map((query) => () => get({}, query)))).join("");
    };
    expect([await visit({}), await visit({ query: ["page"] }), await visit({ query: false })]).toEqual([
      "[1][2][3][1]",
      "[1][2][2][1]",
      "[1][1][1][1]",
    ]);
  });

  it("has the host and the variant", async () => {
    const { get } = await serveCached({
      view: COUNT,
      macros(klass) {
        klass.beforeAction((c) => Object.assign(c.request, { variant: c.request.header("x-variant") }));
        cached()(klass);
      },
    });
    const from = (headers) => () => get({ headers });
    expect(await bodies(get, from({ host: "other.example" }), from({ "x-variant": "phone" }), get)).toEqual([
      "[1]",
      "[2]",
      "[3]",
      "[1]",
    ]);
  });

  it("has the negotiated format, and a hit has its type, Vary and an ETag", async () => {
    const action = (c) =>
      c.respondTo((format) => {
        format.html();
        format.json(() => c.render({ json: [c.count()] }));
      });
    const { get } = await serveCached({ view: COUNT, action, macros: cached() });
    const headers = { accept: "application/json" };
    await get({ headers });
    const hit = await get({ headers });
    expect([hit.body, hit.headers["content-type"], hit.headers.vary]).toEqual([
      "[1]",
      "application/json; charset=utf-8",
      "Accept",
    ]);
    expect((await get({ headers: { ...headers, "if-none-match": hit.headers.etag! } })).status).toBe(304);
    expect(await get({ headers: { accept: "text/html" } })).toMatchObject({
      body: "[2]",
      headers: { "content-type": "text/html; charset=utf-8" },
    });
  });

  it("does not confuse / with another action at /index", async () => {
    class PagesController extends Controller {
      static {
        this.cachesAction(["home", "index"]);
      }
      home() {
        this.render({ plain: "home" });
      }
      index() {
        this.render({ plain: "index" });
      }
    }
    const { url } = await startApp({
      caching: { performCaching: true },
      routes(r) {
        r.root(PagesController, "home");
        r.get("/index", PagesController, "index");
      },
    });
    expect(
      await bodies(
        () => request(`${url}/`),
        () => request(`${url}/index`),
      ),
    ).toEqual(["home", "index"]);
  });
});

it("runs a before action on a hit, even one declared after the cache", async () => {
  const { get } = await serveCached({
    view: COUNT,
    macros(klass) {
      cached()(klass);
      klass.beforeAction((c) => c.request.header("x-deny") && c.head(401));
    },
  });
  await get();
  expect([(await get({ headers: { "x-deny": "1" } })).status, (await get()).body]).toEqual([401, "[1]"]);
});

it("never stores Set-Cookie", async () => {
  const { get } = await serveCached({ view: COUNT, action: (c) => c.cookies.set("seen", "1"), macros: cached() });
  expect((await get()).headers["set-cookie"]).toContainEqual(expect.stringContaining("seen=1"));
  expect((await get()).headers["set-cookie"]).toBeUndefined();
});

describe.each([true, false])("with stream: %s", (stream) => {
  const action = (c) => c.render({ stream });
  const NAME = `<%= session.get("name") %>`;

  it("layout: false replays the view and its slots in a fresh layout", async () => {
    const { get } = await serveCached({
      layout: `<title><%= yield("title") %></title>${NAME}<%= yield %>`,
      view: `<% provide("title", "A & B") %><b>${COUNT}</b>`,
      action,
      create: signIn,
      macros: cached({ layout: false }),
    });
    const [ann, bob] = [await signedIn(get, "ann"), await signedIn(get, "bob")];
    expect(await bodies(ann, bob)).toEqual([
      "<title>A &amp; B</title>ann<b>1</b>",
      "<title>A &amp; B</title>bob<b>1</b>",
    ]);
    expect((await bob()).headers["transfer-encoding"]).toBe(stream ? "chunked" : undefined);
  });

  it.each([
    ["the view", { view: NAME }],
    [
      "the action",
      { view: "<%= this.name %>", action: (c) => action(Object.assign(c, { name: c.session.get("name") })) },
    ],
  ])("stores nothing, and logs why, when %s reads the session", async (_, page) => {
    const { get, logs } = await serveCached({ action, create: signIn, macros: cached(), env: "production", ...page });
    expect(await bodies(await signedIn(get, "ann"), await signedIn(get, "bob"))).toEqual(["[ann]", "[bob]"]);
    expect(logs.find(({ level }) => level === 40)?.msg).toMatch(/read the session key "name".*varyBy/);
  });

  it("notices a view that uses what the layout remembered of the session", async () => {
    class PagesController extends Controller {
      static {
        this.layout("application");
        this.cachesAction("show", { layout: false });
      }
      #name: unknown;
      get name() {
        this.#name ??= this.session.get("name");
        return this.#name;
      }
      show() {
        action(this);
      }
      create() {
        signIn(this);
      }
    }
    const { url } = await startApp({
      env: "production",
      templates: {
        "layouts/application.html.ets": "<%= this.name %>:<%= yield %>",
        "pages/show.html.ets": "<%= this.name %>",
      },
      routes(r) {
        r.root(PagesController, "show");
        r.post("/", PagesController, "create");
      },
    });
    const get = (options, query = "") => request(`${url}/${query}`, options);
    expect(await bodies(await signedIn(get, "ann"), await signedIn(get, "bob"))).toEqual(["ann:ann", "bob:bob"]);
  });

  it("raises an error in development when the choice was not made", async () => {
    const { get, reported } = await serveCached({ view: NAME, action, macros: cached(), env: "development" });
    await get();
    expect(reported[0]?.message).toMatch(/pages#show is cached, but read the session key "name".*shared: true/);
  });

  it("keeps an entry for each with varyBy, and one for all with shared", async () => {
    const visit = async (options: object) => {
      const { get } = await serveCached({ view: NAME + COUNT, action, create: signIn, macros: cached(options) });
      const [ann, bob] = [await signedIn(get, "ann"), await signedIn(get, "bob")];
      return bodies(ann, bob, ann);
    };
    expect(await visit({ varyBy: (c) => c.session.get("name") })).toEqual(["[ann1]", "[bob2]", "[ann1]"]);
    expect(await visit({ shared: true })).toEqual(Array(3).fill("[ann1]"));
  });

  it("fills the token for each visitor", async () => {
    const { get } = await serveCached({
      view: `<%= formWith({ url: "/" }, () => { %>${COUNT}<% }) %>`,
      action,
      macros: cached(),
    });
    await get({ jar: new CookieJar() });
    const jar = new CookieJar();
    const { body } = await get({ jar });
    expect(body).toContain(">1</form>");
    expect((await get({ jar, form: { authenticity_token: tokenIn(body) } })).status).toBe(204);
  });
});

it("stores nothing when a callback read the session", async () => {
  const { get } = await serveCached({
    view: COUNT,
    env: "production",
    macros(klass) {
      klass.beforeAction((c) => c.session.get("name"));
      cached()(klass);
    },
  });
  expect(await bodies(get, get)).toEqual(["[1]", "[2]"]);
});

it.each([
  ["formAuthenticityToken", (c) => c.render({ json: [c.formAuthenticityToken(), c.count()] })],
  [
    "renderToString",
    async (c) => c.render({ json: [await c.renderToString({ inline: "<%= csrfMetaTags() %>" }), c.count()] }),
  ],
])("never stores a token that %s gave as text", async (_, action) => {
  const { get } = await serveCached({ action, macros: cached({ shared: true }) });
  expect([(await get()).json[1], (await get()).json[1]]).toEqual([1, 2]);
});

describe.each([
  ["an action", cached()],
  ["a view", cached({ layout: false })],
  ["a page", (klass) => klass.cachesPage("show")],
])("caching %s", (_, macros) => {
  it("streams a miss while it is stored", async () => {
    const rest = gate();
    const page = await serveCached({ view: `${COUNT}<% await this.rest %>`, fields: { rest: rest.opened }, macros });
    const reply = await page.open();
    await reply.until("[1");
    rest.open();
    expect(await bodies(() => reply.finished(), page.get)).toEqual(["[1]", "[1]"]);
  });

  it.each([
    ["before", "", 500],
    ["after", "<% flush() %>", 200],
  ])("stores nothing of a page that fails %s its first byte", async (_, flush, status) => {
    const { get } = await serveCached({
      view: `${flush}<% if (this.count() === 1) throw new Error("once") %>ok`,
      macros,
    });
    expect([(await get()).status, (await get()).body]).toEqual([status, "[ok]"]);
  });

  it("runs the action once for 200 cold requests", async () => {
    const rest = gate();
    let arrived = 0;
    const action = vi.fn(() => rest.opened);
    const counting = (_request, _response, next) => {
      if (++arrived === 200) rest.open();
      next();
    };
    const { get } = await serveCached({ view: COUNT, action, macros, middleware: [counting] });
    const replies = await Promise.all(Array.from({ length: 200 }, () => get()));
    expect(new Set(replies.map(({ body }) => body))).toEqual(new Set(["[1]"]));
    expect(action).toHaveBeenCalledTimes(1);
  });

  it("still serves those who wait when the first visitor leaves", async () => {
    const arrivals = vi.fn((_request, _response, next) => next());
    const view = `A<% const n = this.count(); if (n === 1) await new Promise(() => {}) %><%= n %>`;
    const page = await serveCached({ view, macros, middleware: [arrivals] });
    const first = await page.open();
    const second = page.get();
    await vi.waitFor(() => expect(arrivals).toHaveBeenCalledTimes(2));
    first.close();
    expect(await bodies(() => second, page.get)).toEqual(["[A2]", "[A2]"]);
  });

  it("shares no private render with those who wait", async () => {
    const rest = gate();
    const arrivals = vi.fn((_request, _response, next) => next());
    const view = `<% await this.rest %><%= session.get("name") %>`;
    const { get } = await serveCached({
      view,
      fields: { rest: rest.opened },
      create: signIn,
      macros,
      middleware: [arrivals],
      env: "production",
    });
    const visitors = [await signedIn(get, "ann"), await signedIn(get, "bob")];
    const replies = visitors.map((visit) => visit());
    await vi.waitFor(() => expect(arrivals).toHaveBeenCalledTimes(4));
    rest.open();
    expect(await bodies(...replies.map((reply) => () => reply))).toEqual(["[ann]", "[bob]"]);
  });

  it("does not bring back what was expired while it rendered", async () => {
    const rest = gate();
    async function create(c) {
      await Promise.all([c.expireAction("/"), c.expirePage("/")]);
      c.head(204);
    }
    const page = await serveCached({
      view: `${COUNT}<% await this.rest %>`,
      fields: { rest: rest.opened },
      create,
      macros,
    });
    const slow = await page.open();
    await page.get(POST);
    rest.open();
    expect(await bodies(() => slow.finished(), page.get, page.get)).toEqual(["[1]", "[2]", "[2]"]);
  });
});

it("expires every query at once, and by tag", async () => {
  const create = (c) => {
    c.expireAction({ action: "show" });
    c.head(204);
  };
  const { get, app } = await serveCached({ view: COUNT, create, macros: cached({ tags: () => ["posts"] }) });
  const second = () => get({}, "?page=2");
  await bodies(get, second, () => get(POST));
  expect(await bodies(get, second, get)).toEqual(["[3]", "[4]", "[3]"]);
  await app.cacheStore.expireTags("posts");
  expect((await get()).body).toBe("[5]");
});

it("gives a stale page at once, and renews it behind the visitor", async () => {
  const renewal = gate();
  let runs = 0;
  const action = () => (++runs === 2 ? renewal.opened : undefined);
  const { get, reported } = await serveCached({
    view: COUNT,
    action,
    macros: cached({ expiresIn: "20ms", staleWhileRevalidate: "1h" }),
  });
  await vi.waitFor(async () => expect([(await get()).body, runs]).toEqual(["[1]", 2]));
  expect([(await get()).body, runs]).toEqual(["[1]", 2]);
  renewal.open();
  await vi.waitFor(async () => expect((await get()).body).not.toBe("[1]"));
  expect(reported).toEqual([]);
});

it("refuses a misspelt option or action", async () => {
  await expect(serveCached({ macros: cached({ expireIn: "1h" }) })).rejects.toThrow(/Did you mean "expiresIn"/);
  await expect(serveCached({ macros: (klass) => klass.cachesAction("shwo") })).rejects.toThrow(/Did you mean "show"/);
});
