import { Controller, memoryCacheStore } from "millrace";
import { expect, it } from "vitest";
import { startActions } from "../support/actions.js";
import { startApp } from "../support/app.js";

const caching = { performCaching: true };

async function serveBooks(declare: (klass: typeof Controller) => void) {
  let runs = 0;
  class BooksController extends Controller {
    show() {
      this.render({ inline: `${this.params.get("id")} #${++runs}`, layout: "shelf" });
    }
    get shelf() {
      return this.request.header("x-shelf");
    }
    bookKey() {
      return `/books/${this.params.get("id")}`;
    }
    bookTags() {
      return [`book ${this.params.get("id")}`];
    }
    storesLayout() {
      return false;
    }
  }
  BooksController.layout("shelf");
  declare(BooksController);
  const served = await startApp({
    caching,
    routes: (r) => r.get("/books/:id", BooksController, "show"),
    templates: { "layouts/shelf.html.ets": "<%= yield %><%= this.shelf %>" },
  });
  const read = async (id: number, shelf = "") =>
    (await served.fetch(`/books/${id}`, { headers: { "x-shelf": shelf } })).text();
  return { ...served, read };
}

it("takes the names of methods for cachePath, layout and tags", async () => {
  const options = { cachePath: "bookKey", layout: "storesLayout", tags: "bookTags" };
  const { read, app } = await serveBooks((klass) => klass.cachesAction("show", options));
  expect([await read(1, "a"), await read(2), await read(1, "b")]).toEqual(["1 #1a", "2 #2", "1 #1b"]);
  await app.cacheStore.expireTags("book 1");
  expect([await read(1), await read(2)]).toEqual(["1 #3", "2 #2"]);
});

it("takes the name of a getter for varyBy", async () => {
  const { read } = await serveBooks((klass) => klass.cachesAction("show", { varyBy: "shelf" }));
  expect([await read(1, "a"), await read(1, "b"), await read(1, "a")]).toEqual(["1 #1a", "1 #2b", "1 #1a"]);
});

it.each(["pinned", "show"])("keeps the word %s as a path", async (cachePath) => {
  const { read } = await serveBooks((klass) => klass.cachesAction("show", { cachePath }));
  expect([await read(1), await read(2)]).toEqual(["1 #1", "1 #1"]);
});

it.each([
  [{ cachePath: "bookKy" }, /no such method.*bookKey/],
  [{ cachePath: "somePath" }, /no such method/],
  [{ layout: "wide" }, /no such method/],
  [{ shared: "isPublic" }, /true or false/],
])("refuses %j at boot", async (options, message) => {
  await expect(serveBooks((klass) => klass.cachesAction("show", options as never))).rejects.toThrow(message);
});

it("expires and writes pages outside a request", async () => {
  const { read, app } = await serveBooks((klass) => klass.cachesPage("show"));
  expect([await read(1), await read(1)]).toEqual(["1 #1", "1 #1"]);
  await app.expirePage({ controller: "books", action: "show", id: 1 });
  await app.cachePage("by hand", "/books/2");
  expect([await read(1), await read(2)]).toEqual(["1 #2", "by hand"]);
});

it("expires an action outside a request, once it knows the host", async () => {
  const { read, app, url } = await serveBooks((klass) => klass.cachesAction("show"));
  await read(1);
  await expect(app.expireAction("/books/1")).rejects.toThrow(/needs a host/);
  await app.expireAction("/books/1", { host: new URL(url).host });
  expect(await read(1)).toBe("1 #2");
  await app.expireAction(`${url}/books/1`);
  expect(await read(1)).toBe("1 #3");
});

it("renders below a base path outside a request", async () => {
  const { app } = await serveBooks(() => {});
  const inline = '<%= urlFor({ controller: "books", action: "show", id: 1 }) %>';
  expect(await app.render({ inline }, { basePath: "/shop/" })).toBe("/shop/books/1");
});

it("has cachePage store what a POST has just rendered, unless it read the session", async () => {
  const { run } = await startActions({ caching });
  const publish = (inline: string, path: string) => (c) => {
    c.render({ inline });
    c.cachePage(undefined, path);
  };
  expect((await run(publish("news", "/news"), { form: {} })).body).toBe("news");
  await run(publish('mine<%= session.get("a") %>', "/mine"), { form: {} });
  expect(await run(() => {}, { path: "/news" })).toMatchObject({ body: "news", hasRun: false });
  expect((await run(() => {}, { path: "/mine" })).hasRun).toBe(true);
});

it("does not store the page of an error's handler, or one with a visitor's port", async () => {
  const { run } = await startActions({
    caching,
    declare(klass) {
      klass.cachesPage("run");
      klass.rescueFrom(RangeError, (c) => c.render({ html: "sorry" }));
    },
  });
  expect((await run(() => Promise.reject(new RangeError()), { path: "/a" })).body).toBe("sorry");
  await run((c) => c.render({ html: c.request.url }), { path: "/b", headers: { host: "notlocalhost:81" } });
  for (const path of ["/a", "/b"]) expect((await run(() => {}, { path })).hasRun).toBe(true);
});

it("keeps a fragment with full URLs from another port, and expires it outside a request", async () => {
  const { run, app } = await startActions({ caching });
  const at = async (host: string, action) => (await run(action, { headers: { host } })).value;
  const look = async (c) => [await c.hasFragment("link"), String(await c.readFragment("link"))];
  await at("shop.example:81", (c) => c.writeFragment("link", c.request.url));
  expect(await at("shop.example", look)).toEqual([false, "undefined"]);
  expect(await at("shop.example:81", look)).toEqual([true, "http://shop.example:81/"]);
  await app.expireFragment("link");
  expect(await at("shop.example:81", look)).toEqual([false, "undefined"]);
});

it("tells long keys apart by any one part", () => {
  const store = memoryCacheStore();
  const key = Array.from({ length: 2500 }, (_, index) => index);
  store.write(key, "kept");
  const others = [key.with(0, -1), key.with(1000, -1), key.with(2499, -1), key.slice(0, -1)];
  expect(store.readMulti([[...key], ...others])).toEqual(["kept", undefined, undefined, undefined, undefined]);
});
