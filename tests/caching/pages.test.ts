import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Controller } from "millrace";
import { expect, it, onTestFinished } from "vitest";
import { startApp } from "../support/app.js";
import { CookieJar, request } from "../support/http.js";
import { nginxPath, startNginx } from "../support/nginx.js";
import { bodies } from "./support.js";

async function servePages({
  view = "<%= this.count %>",
  gzip = true,
  directory = "tmp/pages" as any,
  files = {},
} = {}) {
  let count = 0;
  class PagesController extends Controller {
    static {
      this.cachesPage("show", { gzip });
    }
    count = 0;
    show() {
      this.count = ++count;
      this.cookies.set("seen", "1");
    }
    async change() {
      const path = this.params.getString("path") ?? "/none";
      await (this.params.has("content")
        ? this.cachePage(this.params.getString("content"), path)
        : this.expirePage(path));
      this.head(204);
    }
  }
  const app = await startApp({
    files,
    templates: { "pages/show.html.ets": view },
    caching: { performCaching: true, pageCacheDirectory: directory },
    routes(r) {
      r.post("/", PagesController, "change");
      r.root(PagesController, "show");
      r.get("/posts(/:id)", PagesController, "show");
    },
  });
  const folder = join(app.root, "tmp/pages");
  return {
    ...app,
    folder,
    at:
      (path: string, options = {}) =>
      () =>
        request(app.url + path, options),
    change: (form: Record<string, string>) =>
      request(`${app.url}/`, { form, headers: { "sec-fetch-site": "same-origin" } }),
    written: () =>
      existsSync(folder)
        ? readdirSync(folder, { recursive: true, encoding: "utf8" })
            .filter((name) => name.includes(".") && !name.includes(".millrace"))
            .sort()
        : [],
    warnings: () => app.logs.filter(({ level }) => level === 40).map(({ msg }) => msg),
  };
}

it("neither reads nor writes a page for a request with a query", async () => {
  const { at } = await servePages();
  expect(await bodies(at("/posts?page=2"), at("/posts"), at("/posts?page=2"), at("/posts"))).toEqual([
    "1",
    "2",
    "3",
    "2",
  ]);
});

it("spells a path in one way for reading, writing and expiry", async () => {
  const { at, change, written } = await servePages({ gzip: false });
  expect(await bodies(...["//", "/", "/posts/", "/posts", "/posts//1", "/posts/1"].map((path) => at(path)))).toEqual([
    "1",
    "1",
    "2",
    "2",
    "3",
    "3",
  ]);
  expect(written()).toEqual(["index.html", "posts.html", "posts/1.html"]);
  for (const path of ["/", "/posts//1/"]) await change({ path });
  expect(written()).toEqual(["posts.html"]);
});

it("writes compressed twins, sends them, and removes them with the page", async () => {
  const { at, change, folder, written } = await servePages();
  await bodies(at("/posts"), at("/posts"));
  expect(gunzipSync(readFileSync(join(folder, "posts.html.gz"))).toString()).toBe("1");
  const hit = await at("/posts", { headers: { "accept-encoding": "br" } })();
  expect([hit.headers["content-encoding"], hit.headers["set-cookie"]]).toEqual(["br", undefined]);
  await change({ path: "/posts" });
  expect(written()).toEqual([]);
});

it.each(["a".repeat(300), "語".repeat(100), "a".repeat(248), "..%2F..%2Fout", "a%5Cb"])(
  "serves, and logs that it cannot store, slug %#",
  async (slug) => {
    const { at, written, warnings } = await servePages();
    expect(await at(`/posts/${slug.includes("%") ? slug.replaceAll(".", "%2E") : encodeURI(slug)}`)()).toMatchObject({
      status: 200,
      body: "1",
    });
    expect([written(), warnings()]).toEqual([[], [expect.stringContaining("not cached")]]);
  },
);

it("stores a form without its token, which a browser's own headers make up for", async () => {
  const { at, change } = await servePages({ view: `<%= formWith({ url: "/" }, () => { %><% }) %>` });
  const [first, second] = await bodies(at("/", { jar: new CookieJar() }), at("/"));
  expect([first!.includes("authenticity_token"), second!.includes("authenticity_token")]).toEqual([true, false]);
  expect((await change({})).status).toBe(204);
});

it.each([`session.get("a")`, "notice", `cookies.get("a")`])(
  "does not store a page that reads %s, and logs why",
  async (read) => {
    const { at, warnings } = await servePages({ view: `<%= ${read} %><%= this.count %>` });
    expect(await bodies(at("/"), at("/"))).toEqual(["1", "2"]);
    expect(warnings()[0]).toMatch(/not cached: it read the (session|flash|cookie)/);
  },
);

it("never replaces or removes a file that the app shipped, or leaves its folder", async () => {
  const { change, root } = await servePages({
    directory: "public",
    files: { "public/404.html": "shipped", "outside.html": "kept" },
  });
  for (const path of ["/404", "/../outside", "/%2E%2E%2Foutside"]) {
    await change({ path, content: "new" });
    await change({ path });
  }
  expect(["public/404.html", "outside.html"].map((file) => readFileSync(join(root, file), "utf8"))).toEqual([
    "shipped",
    "kept",
  ]);
});

it("serves what cachePage wrote, even where there is no route", async () => {
  const { at, change } = await servePages();
  await change({ path: "/offers", content: "half price" });
  expect((await at("/offers")()).body).toBe("half price");
});

it("takes a folder for each request from a function", async () => {
  const { at, written } = await servePages({ gzip: false, directory: (each) => `tmp/pages/${each.subdomain}` });
  const from = (name: string) => at("/", { headers: { host: `${name}.example.com` } });
  expect(await bodies(from("a"), from("b"), from("a"), from("b"))).toEqual(["1", "2", "1", "2"]);
  expect(written()).toEqual(["a/index.html", "b/index.html"]);
});

it("serves requests although its folder cannot be written to", async () => {
  const { at, warnings } = await servePages({ files: { "tmp/pages": "a file, not a folder" } });
  expect(await bodies(at("/"), at("/"))).toEqual(["1", "2"]);
  expect(warnings()[0]).toMatch(/could not change/);
});

it.skipIf(!nginxPath)("lets nginx serve pages with the manual's configuration", async () => {
  const { at, folder, url, close } = await servePages();
  const manual = readFileSync(new URL("../../docs/caching.md", import.meta.url), "utf8");
  const block = /```nginx\n(.*?)```/s.exec(manual)![1]!;
  const nginx = await startNginx(block.replace("/srv/app/tmp/pages", folder).replace("http://127.0.0.1:3000", url));
  onTestFinished(nginx.stop);
  const through =
    (path: string, options = {}) =>
    () =>
      request(nginx.url + path, options);
  expect(await bodies(through("/"), at("/"), through("/posts/1"), at("/posts/1"), through("/posts/1?page=2"))).toEqual([
    "1",
    "1",
    "2",
    "2",
    "3",
  ]);
  expect((await through("/", { form: {}, headers: { "sec-fetch-site": "same-origin" } })()).status).toBe(204);
  await close();
  expect(await bodies(through("/"), through("/posts/1"))).toEqual(["1", "2"]);
  expect((await through("/posts/1", { headers: { "accept-encoding": "gzip" } })()).headers["content-encoding"]).toBe(
    "gzip",
  );
});
