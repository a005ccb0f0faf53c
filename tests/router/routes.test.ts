import fc from "fast-check";
import { Controller, defineRoutes, record } from "millrace";
import { describe, expect, it } from "vitest";
import { startApp } from "../support/app.js";

class PagesController extends Controller {
  show() {
    const { controller: _controller, action: _action, ...params } = this.params.toUnsafeHash();
    this.render({ json: params });
  }
  other() {
    this.render({ json: ["other"] });
  }
}

it("gives a request to the first route that was declared, though a later one is more exact", async () => {
  const { fetch } = await startApp({
    routes(r) {
      r.get("/:slug", PagesController, "show", { constraints: { slug: /[a-z]+/ } });
      r.get("/about", PagesController, "other");
      r.get("/123", PagesController, "other");
    },
  });
  expect([await (await fetch("/about")).json(), await (await fetch("/123")).json()]).toEqual([
    { slug: "about" },
    ["other"],
  ]);
});

it("matches a long token, and refuses a path past the limit", async () => {
  const { fetch } = await startApp({ routes: (r) => r.get("/reset/:token", PagesController, "show") });
  const statusFor = async (length: number) => (await fetch(`/reset/${"a".repeat(length)}`)).status;
  expect([await statusFor(108), await statusFor(1000), await statusFor(9000)]).toEqual([200, 200, 414]);
});

it("makes shallow, namespaced and singular paths from records", async () => {
  const { app } = await startApp({
    routes(r) {
      r.resources("posts", PagesController, { shallow: true }, (posts) =>
        posts.resources("line_items", PagesController),
      );
      r.namespace("admin", (admin) => admin.resources("people", PagesController));
      r.resource("profile", PagesController);
    },
  });
  const { routes } = app as any;
  const [post, item] = [record("Post", { id: 1 }), record("LineItem", { id: 2 })];
  expect([
    routes.postLineItemsPath(post),
    routes.pathFor(item),
    routes.pathFor(["edit", "admin", record("Person", { id: 3 })]),
    routes.editProfilePath(),
  ]).toEqual(["/posts/1/line_items", "/line_items/2", "/admin/people/3/edit", "/profile/edit"]);
  expect(() => routes.postPath()).toThrow(/id/);
});

it.each([
  [(r) => r.get("/a(/:b", PagesController, "show"), /\(/],
  [(r) => r.resources("posts", PagesController, { onyl: [] }), /Did you mean "only"/],
  [
    (r) => [r.get("/a", PagesController, "show", { as: "a" }), r.get("/b", PagesController, "show", { as: "a" })],
    /"a"|aPath/,
  ],
])("refuses definition %#", (draw, message) => {
  expect(() => defineRoutes(draw)).toThrow(message);
});

describe("for any values", () => {
  const routes = defineRoutes((r) => {
    r.get("/one/:a/and/:b", PagesController, "show", { as: "pair" });
    r.get("/files/*a", PagesController, "show", { as: "file", format: false });
    r.get("(/:a)/maybe/:b-:c", PagesController, "show", { as: "maybe" });
    r.get("/*a/*b/end", PagesController, "show");
  });
  // As in Rails, a dot starts the format.
  const segment = fc
    .string({
      unit: fc.oneof(fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }), fc.constantFrom(..."/?#%+ :*()&;")),
      minLength: 1,
      maxLength: 8,
    })
    .filter((text) => !text.includes("."));

  it("a generated path is recognised as the same params", async () => {
    const { app, fetch } = await startApp({ routes });
    const property = fc.asyncProperty(segment, segment, fc.string({ unit: "grapheme" }), async (a, b, q) => {
      expect(await (await fetch(app.routes.pairPath!(a, b, { q }))).json()).toEqual({ a, b, q });
      const glob = [a, b].map((part) => part.replaceAll("/", "_")).join("/");
      expect(await (await fetch(app.routes.filePath!(glob))).json()).toEqual({ a: glob });
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("a path is matched, missed or refused, and never breaks the router", async () => {
    const { fetch } = await startApp({ routes });
    const piece = fc.constantFrom(
      "/",
      "one",
      "and",
      "files",
      "maybe",
      "end",
      "-",
      ".",
      "%",
      "%2F",
      "%FF",
      "%00",
      ";",
      "*",
      ":",
      "a/".repeat(500),
    );
    const property = fc.asyncProperty(fc.string({ unit: piece, maxLength: 10 }), async (path) => {
      expect([200, 400, 404, 414]).toContain((await fetch(`/${path}`)).status);
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  }, 600_000);
});
