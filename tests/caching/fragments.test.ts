import { Redis } from "ioredis";
import { fileCacheStore, html, memoryCacheStore, record } from "millrace";
import { redisCacheStore } from "millrace/redis";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { folderWith } from "../support/folder.js";
import { gate } from "../support/gate.js";
import { CookieJar } from "../support/http.js";
import { redisProgram, startRedis } from "../support/redis.js";
import { bodies, serveCached, tokenIn, translations } from "./support.js";

const COUNTED = `<% cache("k", () => { %><%= this.count() %><% }) %>`;
const FORM = `<%= formWith({ url: "/" }, () => { %><%= this.count() %><% }) %>`;

describe.each([
  ["memory", () => memoryCacheStore()],
  ["files", () => fileCacheStore({ directory: folderWith() })],
])("in %s", (_, makeStore) => {
  it("follows a record's version, through nested blocks", async () => {
    const post = record("Post", { id: 1, updatedAt: 1 });
    const { get } = await serveCached({
      view: `<% cache(this.post, () => { %><%= this.count() %>${COUNTED}<% }) %>`,
      fields: { post },
      caching: { store: makeStore() },
    });
    expect(await bodies(get, get)).toEqual(["[12]", "[12]"]);
    post.updatedAt = 2;
    expect((await get()).body).toBe("[32]");
  });

  it.each([
    ["a block", `<% cache("a", () => { %>${FORM}<% }) %>`],
    ["nested blocks", `<% cache("a", () => { %><% cache("b", () => { %>${FORM}<% }) %><% }) %>`],
    ["a collection", `<%= render({ partial: "form", collection: [1], cached: true }) %>`],
  ])("gives each visitor their own token in %s", async (_, view) => {
    const { get } = await serveCached({ view, partials: { form: FORM }, caching: { store: makeStore() } });
    const [first, jar] = [await get({ jar: new CookieJar() }), new CookieJar()];
    const second = await vi.waitFor(async () => {
      const [before, after] = await bodies(
        () => get({ jar }),
        () => get({ jar }),
      );
      expect(after!.slice(-10)).toBe(before!.slice(-10));
      return after!;
    });
    expect((await get({ jar, form: { authenticity_token: tokenIn(second) } })).status).toBe(204);
    expect((await get({ jar, form: { authenticity_token: tokenIn(first.body) } })).status).toBe(422);
  });

  it("replays slot writes, also through an outer fragment", async () => {
    const { get } = await serveCached({
      layout: `<%= yield("head") %>|<%= yield %>`,
      view: `<% cache(["outer", params.get("v")], () => { %><%= render("chart") %><% }) %>`,
      partials: {
        chart: `<% cache("inner", () => { %><% contentFor("head", javascriptIncludeTag("/chart.js")) %><%= this.count() %><% }) %>`,
      },
      caching: { store: makeStore() },
    });
    const other = () => get({}, "?v=2");
    expect(await bodies(get, get, other, other)).toEqual(Array(4).fill('<script src="/chart.js"></script>|1'));
  });

  it("gives the same bytes for a link block with a flush inside", async () => {
    const layout = `<% cache("nav", () => { %><%= linkTo("/a", () => { %>x<% flush() %>y<% }) %><% }) %><%= yield %>`;
    const { get } = await serveCached({
      layout,
      view: "v",
      action: (c) => c.render({ stream: !c.params.has("whole") }),
      caching: { store: makeStore() },
    });
    expect(await bodies(get, get, () => get({}, "?whole"))).toEqual(Array(3).fill('<a href="/a">xy</a>v'));
  });
});

it("does nothing unless performCaching is on, or its condition holds", async () => {
  const off = await serveCached({ view: COUNTED, caching: { performCaching: false } });
  expect(await bodies(off.get, off.get)).toEqual(["[1]", "[2]"]);
  const block = `"k", () => { %><%= this.count() %><% }) %>`;
  const { get } = await serveCached({ view: `<% cacheIf(true, ${block} <% cacheUnless(true, ${block}` });
  expect(await bodies(get, get)).toEqual(["[1 2]", "[1 3]"]);
});

it("keeps two blocks with one key apart", async () => {
  const { get } = await serveCached({ view: `<% cache("k", () => { %>a<% }) %><% cache("k", () => { %>b<% }) %>` });
  expect(await bodies(get, get)).toEqual(["[ab]", "[ab]"]);
});

it.each([
  ["a block", `<% cache("k", () => { %><%= t("hello") %><% }) %>`, undefined],
  ["a collection", `<%= render({ partial: "hello", collection: [1], cached: true }) %>`, undefined],
  ["an action", `<%= t("hello") %>`, (klass) => klass.cachesAction("show", { query: false })],
])("keeps %s for each locale", async (_, view, declare) => {
  const { get } = await serveCached({
    view,
    partials: { hello: `<%= t("hello") %>` },
    views: { translations },
    macros(klass) {
      klass.beforeAction((controller) => Object.assign(controller, { locale: controller.params.get("locale") }));
      declare?.(klass);
    },
  });
  expect(await bodies(get, () => get({}, "?locale=fr"), get)).toEqual(["[Hello]", "[Bonjour]", "[Hello]"]);
});

it("renders afresh after a partial with a computed name, or the release, has changed", async () => {
  const store = memoryCacheStore();
  const boot = async (card: string, release = "1") => {
    const view = `<% cache("k", () => { %><%= render("cards/" + this.kind) %><%= this.word %><% }) %>`;
    const templates = { "cards/_plain.html.ets": card };
    return (
      await (
        await serveCached({ view, templates, fields: { kind: "plain", word: ++boots }, caching: { store, release } })
      ).get()
    ).body;
  };
  let boots = 0;
  expect([await boot("a"), await boot("a"), await boot("b"), await boot("b", "2")]).toEqual([
    "[a1]",
    "[a1]",
    "[b3]",
    "[b4]",
  ]);
});

it("reads a collection at once, and renders only what is missing", async () => {
  const items = ["a", "b"];
  const { get } = await serveCached({
    view: `<%= render({ partial: "item", collection: this.items, spacerTemplate: "rule", cached: true }) %>`,
    partials: { item: "<%= item %><%= this.count() %>", rule: "-" },
    fields: { items },
  });
  expect((await get()).body).toBe("[a1-b2]");
  items.unshift("c");
  expect((await get()).body).toBe("[c3-a1-b2]");
});

it.skipIf(!redisProgram)("asks Redis once for a whole collection", async () => {
  const redis = await startRedis();
  const client = new Redis(redis.url);
  onTestFinished(() => client.quit().then(redis.close));
  const { get } = await serveCached({
    view: `<%= render({ partial: "item", collection: [..."abcdefgh"], cached: true }) %>`,
    partials: { item: "<%= this.count() %>" },
    caching: { store: redisCacheStore({ client }) },
  });
  await get();
  await client.ping();
  const commands = vi.spyOn(client, "sendCommand");
  expect([(await get()).body, commands.mock.calls.length]).toEqual(["[12345678]", 1]);
});

it("keeps a counter right when a cached collection is reordered", async () => {
  const items = ["a", "b"];
  const view = `<%= render({ partial: "item", collection: this.items, cached: true }) %>`;
  const { get } = await serveCached({ view, partials: { item: "<%= itemCounter %><%= item %>" }, fields: { items } });
  await get();
  items.reverse();
  expect((await get()).body).toBe("[0b1a]");
});

it("fills the nonce for each response", async () => {
  const view = `<% cache("k", () => { %><%= javascriptTag("go()", { nonce: true }) %><% }) %>`;
  const { get } = await serveCached({ view, contentSecurityPolicy: { scriptSrc: "nonce" } });
  for (const { body, headers } of [await get(), await get()]) {
    expect(headers["content-security-policy"]).toBe(`script-src 'nonce-${/nonce="([^"]+)"/.exec(body)![1]}'`);
  }
});

it("stores nothing of a block whose partial failed", async () => {
  const view = `<% flush() %><% cache("k", () => { %><%= render("row") %><% }) %>`;
  const { get } = await serveCached({
    view,
    partials: { row: `<% if (this.count() === 1) throw new Error("once") %>ok` },
  });
  expect(await bodies(get, get)).toEqual(["[]", "[ok]"]);
});

it("renders a block once for concurrent visitors", async () => {
  const rest = gate();
  const view = `A<% cache("k", async () => { %><%= this.count() %><% await this.rest %><% }) %>`;
  const page = await serveCached({ view, fields: { rest: rest.opened } });
  const replies = await Promise.all([1, 2, 3].map(() => page.open()));
  await Promise.all(replies.map((reply) => reply.until("A")));
  rest.open();
  expect(await bodies(...replies.map((reply) => () => reply.finished()))).toEqual(Array(3).fill("[A1]"));
});

describe("from a controller", () => {
  const headers = { "sec-fetch-site": "same-origin" };

  it("expireFragment removes a template's block", async () => {
    const { get } = await serveCached({ view: COUNTED, create: (c) => c.expireFragment("k").then(() => c.head(204)) });
    await get();
    await get({ method: "POST", headers });
    expect(await bodies(get, get)).toEqual(["[2]", "[2]"]);
  });

  it("shares entries with a block that skips the digest, and escapes plain text", async () => {
    const { get } = await serveCached({
      view: `<% cache("k", { skipDigest: true }, () => { %>fresh<% }) %>`,
      async create(c) {
        const before = await c.hasFragment("k");
        await c.writeFragment("k", [html`<b>`, "<"]);
        c.render({ json: [before, await c.hasFragment("k"), await c.readFragment("k")] });
      },
    });
    expect((await get({ method: "POST", headers })).json).toEqual([false, true, "<b>&lt;"]);
    expect((await get()).body).toBe("[<b>&lt;]");
  });
});
