import { expect, it } from "vitest";
import { startActions } from "../support/actions.js";

const templates = { "pages/about.html.ets": "About", "pages/_row.html.ets": "Row" };
const JSON_ONLY = { headers: { accept: "application/json" } };

it("answers 406 for a template that is rendered by name and lacks the format, and 500 if it is the app's mistake", async () => {
  const { run } = await startActions({ templates });
  const statusOf = async (action) => (await run(action, JSON_ONLY)).status;
  expect(await statusOf((c) => c.render("about"))).toBe(406);
  expect(await statusOf((c) => c.render({ action: "about", stream: true }))).toBe(406);
  expect(await statusOf((c) => c.render({ partial: "row" }))).toBe(406);
  expect(await statusOf((c) => c.render("absent"))).toBe(500);
  expect(await statusOf((c) => c.render("about", { formats: "json" }))).toBe(500);
  expect(await statusOf((c) => c.respondTo((format) => format.json(() => c.render("about"))))).toBe(500);
});

it.each([
  ["text/html;q=0, */*", "json"],
  ["*/*, text/*;q=0.0", "json"],
  ["text/*;q=0, text/html", "html"],
  ["application/json, */*;q=0", "json"],
  ["application/json;q=0, */*", "html"],
  ["application/json, */*;q=0.8", "html"],
  ["text/csv", "other"],
])("answers Accept: %s with %s", async (accept, expected) => {
  const { run } = await startActions();
  const respond = (c) =>
    c.respondTo((format) => {
      for (const name of ["html", "json"]) format[name](() => c.render({ plain: name }));
      format.all(() => c.render({ plain: "other" }));
    });
  expect((await run(respond, { headers: { accept } })).body).toBe(expected);
});

it("gives a 304 the Vary of its 200, for a template alone and for a tag that a proxy has marked", async () => {
  const { run } = await startActions({ templates });
  const show = (c) => c.isStale({ template: "about" }) && !c.render("about");
  const { headers } = await run(show, { headers: { accept: "text/html" } });
  for (const suffix of ["", "-gzip", "-br", "-zstd"]) {
    const etag = headers.etag!.replace(/"$/, `${suffix}"`);
    const again = await run(show, { headers: { accept: "text/html", "if-none-match": etag } });
    expect(again).toMatchObject({ status: 304, value: false, headers: { vary: "Accept" } });
  }
  expect((await run(show, { headers: { "if-none-match": headers.etag!.replace(/"$/, '-x"') } })).status).toBe(200);
});

it("lets no cache keep a 412", async () => {
  const { run } = await startActions();
  const show = (c) => {
    c.expiresIn("1d", { public: true });
    c.response.setHeader("cdn-cache-control", "max-age=60");
    c.render({ plain: "map" });
  };
  const { status, headers } = await run(show, { headers: { "if-match": '"old"' } });
  expect([status, headers["cache-control"], headers["cdn-cache-control"]]).toEqual([412, "no-store", undefined]);
});

const safari = (version: string) =>
  `Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/${version} Safari/605.1.15`;
const chrome = (version: number, more = "") =>
  `Mozilla/5.0 (Windows NT 10.0) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${version}.0.0.0 Safari/537.36${more}`;

it("has allowBrowser turn away only the old browsers that it names", async () => {
  const { run } = await startActions({
    declare: (klass) => klass.allowBrowser({ versions: "modern" }),
    files: { "public/406-unsupported-browser.html": "Too old" },
  });
  const visit = (agent: string) => run(() => {}, { headers: { "user-agent": agent } });
  const bot = chrome(99, " (compatible; Googlebot/2.1; +http://www.google.com/bot.html)");
  for (const agent of [safari("17.2"), safari("17.10"), chrome(120), bot, "curl/8.1", ""]) {
    expect((await visit(agent)).status, agent).toBe(204);
  }
  for (const agent of [
    safari("17.1.2"),
    chrome(119),
    chrome(110, " Edg/110.0"),
    "Mozilla/5.0 (Trident/7.0; rv:11.0)",
  ]) {
    expect(await visit(agent), agent).toMatchObject({ status: 406, body: "Too old", hasRun: false });
  }
});

it("has allowBrowser run a block, and refuse a name that it does not know", async () => {
  const { run } = await startActions({
    declare(klass) {
      expect(() => klass.allowBrowser({ versions: { crome: 1 } as never })).toThrow(/chrome/);
      klass.allowBrowser({ versions: { safari: false }, block: (c) => c.redirectTo("/upgrade") });
    },
  });
  expect((await run(() => {}, { headers: { "user-agent": safari("18.0") } })).status).toBe(302);
});

it.each([
  [[], { page: { title: "A", admin: true } }],
  [["post", { exclude: ["admin"] }], { post: { title: "A" } }],
  [[class LineItem {}, { include: ["title"] }], { line_item: { title: "A" } }],
  [[{ format: "urlEncodedForm" }], {}],
  [["title"], {}],
  [[false], {}],
])("wraps a JSON body after wrapParameters(%j)", async (args, added) => {
  const { run } = await startActions({
    declare(klass) {
      klass.skipForgeryProtection();
      klass.wrapParameters("inherited");
      klass.wrapParameters(...(args as []));
    },
  });
  const json = { title: "A", admin: true };
  const { value } = await run((c) => c.params.except("controller", "action").toUnsafeHash(), { json, path: "/?q=1" });
  expect(value).toEqual({ ...json, q: "1", ...added });
});
