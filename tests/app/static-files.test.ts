import fs, { rmSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { brotliCompressSync, brotliDecompressSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { startApp } from "../support/app.js";
import { rawRequest } from "../support/raw-http.js";
import { pageRoutes as routes } from "./fixtures/pages-controller.js";

const files = {
  "public/robots.txt": "0123456789",
  "public/about.html": "about",
  "public/docs/index.html": "docs",
  "public/résumé 1.txt": "cv",
  "public/.well-known/security.txt": "contact",
  "public/.env": "hidden",
  "public/big.css": "a { color: red }\n".repeat(500),
  "outside.txt": "hidden",
};

describe.each(["development", "production"] as const)("public files in %s", (env) => {
  it.each([
    ["/robots.txt?v=1", "0123456789"],
    ["/about", "about"],
    ["/docs", "docs"],
    ["/docs/", "docs"],
    ["/r%C3%A9sum%C3%A9%201.txt", "cv"],
    ["/.well-known/security.txt", "contact"],
  ])("serves %s", async (path, text) => {
    const { url } = await startApp({ routes, files, env });
    expect(await rawRequest(url, path)).toMatchObject({ status: 200, text });
  });

  it("serves nothing hidden, and nothing outside the folder", async () => {
    const { url } = await startApp({ routes, files, env });
    const paths = [
      "/.env",
      "/%2Eenv",
      "/../outside.txt",
      "/docs/..%2F..%2Foutside.txt",
      "/..%5Coutside.txt",
      "/robots.txt%00",
    ];
    for (const path of [...paths, "/assets/../../outside.txt", `/${"a".repeat(300)}`, "/%zz"]) {
      expect([400, 404], path).toContain((await rawRequest(url, path)).status);
    }
    expect((await rawRequest(url, "/robots.txt", { method: "POST" })).status).toBe(404);
  });

  it("answers HEAD, ranges and revalidation", async () => {
    const { url } = await startApp({ routes, files, env });
    const { headers, text } = await rawRequest(url, "/robots.txt", { method: "HEAD" });
    expect([text, headers["content-length"], headers["content-type"]]).toEqual(["", "10", "text/plain; charset=utf-8"]);
    expect((await rawRequest(url, "/robots.txt", { headers: { "if-none-match": headers.etag } })).status).toBe(304);
    expect(await rawRequest(url, "/robots.txt", { headers: { range: "bytes=2-4" } })).toMatchObject({
      status: 206,
      text: "234",
    });
  });

  it("notices files that come and go while it runs", async () => {
    const { fetch, root } = await startApp({ routes, files: { ...files, "public/hello": "file" }, env });
    expect(await (await fetch("/hello")).text()).toBe("file");
    rmSync(join(root, "public/hello"));
    writeFileSync(join(root, "public/new.txt"), "new");
    expect(await (await fetch("/hello")).text()).toBe("hello");
    expect(await (await fetch("/new.txt")).text()).toBe("new");
  });

  it("compresses a file when compression is on", async () => {
    const { url } = await startApp({ routes, files, env, compression: true });
    const response = await rawRequest(url, "/big.css", { headers: { "accept-encoding": "br" } });
    expect(brotliDecompressSync(response.bytes).toString()).toBe(files["public/big.css"]);
  });
});

it("makes no file-system call for a dynamic route in production", async () => {
  const { fetch } = await startApp({
    routes,
    files: { ...files, "app/views/pages/page.html.ets": "page" },
    env: "production",
  });
  await fetch("/page");
  const names = ["stat", "statSync", "existsSync", "open", "openSync", "readFileSync", "readdirSync"] as const;
  const spies = [
    ...names.map((name) => vi.spyOn(fs, name)),
    vi.spyOn(fs.promises, "stat"),
    vi.spyOn(fs.promises, "open"),
  ];
  syncBuiltinESMExports();
  onTestFinished(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });
  const calls = () => spies.flatMap((spy) => spy.mock.calls.map(([path]) => path));
  expect(await (await fetch("/page")).text()).toBe("page");
  expect(calls()).toEqual([]);
  await fetch("/robots.txt");
  expect(calls()).not.toEqual([]);
});

describe("assets", () => {
  const templates = { "pages/page.html.ets": `<%= assetPath("site.css") %>\n<%= javascriptImportmapTags() %>` };
  const importsIn = (page: string) => JSON.parse(/type="importmap"[^>]*>([^<]*)</.exec(page)![1]!).imports;

  it("serves app/assets and packages as they are now in development", async () => {
    const { fetch, root } = await startApp({
      routes,
      templates,
      env: "development",
      assets: { packages: ["@acme/lib"] },
      files: {
        "app/assets/site.css": "one",
        "app/assets/application.js": "",
        "node_modules/@acme/lib/package.json": `{ "main": "umd.js", "module": "esm.js" }`,
        "node_modules/@acme/lib/esm.js": "export {}",
      },
    });
    const page = await (await fetch("/page")).text();
    expect(page).toMatch(/^\/assets\/site\.css\n/);
    expect(importsIn(page).application).toBe("/assets/application.js");
    expect(await (await fetch(importsIn(page)["@acme/lib"])).text()).toBe("export {}");
    writeFileSync(join(root, "app/assets/site.css"), "second");
    const response = await fetch("/assets/site.css");
    expect([await response.text(), response.headers.get("cache-control")]).toEqual(["second", "no-cache"]);
  });

  it("serves the build in production, precompressed and immutable", async () => {
    const assets = { "site.css": "site-abc.css", "application.js": "application-def.js" };
    const { url } = await startApp({
      routes,
      templates,
      env: "production",
      files: {
        "public/assets/.manifest.json": JSON.stringify({ version: 1, assets }),
        "public/assets/site-abc.css": "plain",
        "public/assets/site-abc.css.br": brotliCompressSync("twin"),
      },
    });
    const { text } = await rawRequest(url, "/page");
    expect(text).toMatch(/^\/assets\/site-abc\.css\n/);
    expect(importsIn(text)).toEqual({
      application: "/assets/application-def.js",
      "/assets/application.js": "/assets/application-def.js",
    });
    const { headers, bytes } = await rawRequest(url, "/assets/site-abc.css", {
      headers: { "accept-encoding": "gzip, br" },
    });
    expect(brotliDecompressSync(bytes).toString()).toBe("twin");
    expect(headers).toMatchObject({
      "cache-control": "public, max-age=31536000, immutable",
      "content-type": "text/css; charset=utf-8",
      vary: "Accept-Encoding",
    });
    expect((await rawRequest(url, "/assets/site-abc.css")).text).toBe("plain");
    expect((await rawRequest(url, "/assets/.manifest.json")).status).toBe(404);
  });

  it("says to rebuild when the manifest is damaged", async () => {
    const files = { "public/assets/.manifest.json": "{" };
    await expect(startApp({ routes, files, env: "production" })).rejects.toThrow(/damaged\. Run "millrace build"/);
  });
});
