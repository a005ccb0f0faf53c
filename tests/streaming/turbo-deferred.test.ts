import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Controller } from "millrace";
import type { Browser } from "playwright";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { startApp } from "../support/app.js";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";

const TURBO = readFileSync(createRequire(import.meta.url).resolve("@hotwired/turbo/dist/turbo.es2017-esm.js"));

class TidesController extends Controller {
  static {
    this.stream();
    this.layout("application");
  }

  index() {}
  show() {}
  create() {
    this.redirectTo("/tide", { status: 303 });
  }
}

const serve = (options = {}) =>
  startApp({
    routes: (r) => {
      r.root(TidesController, "index");
      r.get("/tide", TidesController, "show");
      r.post("/tide", TidesController, "create");
    },
    files: { "public/turbo.js": TURBO },
    templates: {
      "layouts/application.html.ets":
        '<!doctype html><html><head><link rel="icon" href="data:,"><%= cspMetaTag() %><script type="module" src="/turbo.js"></script></head><body><%= yield %></body></html>',
      "tides/index.html.ets":
        '<a id="visit" href="/tide">Visit</a><%= buttonTo("Send", "/tide", { id: "form" }) %><turbo-frame id="tide"><a id="frame" href="/tide">Frame</a></turbo-frame>',
      "tides/show.html.ets":
        '<turbo-frame id="tide"><%= render({ partial: "height", defer: true, fallback: tag.i("Wait") }) %></turbo-frame><a id="home" href="/">Home</a>',
      "tides/_height.html.ets": "<% await new Promise(setImmediate) %><output>High</output>",
    },
    ...options,
  });

it.each([
  [{}, true],
  [{ "x-turbo-request-id": "1" }, false],
  [{ "x-turbo-request-id": "1", "x-millrace-stream": "1" }, true],
])("with the headers %j, defers: %s", async (headers, defers) => {
  const html = await (await (await serve()).fetch("/tide", { headers })).text();
  expect(html.includes('<template data-defer="1"><output>')).toBe(defers);
  expect(html).toContain("<output>High</output>");
});

describe.runIf(chromiumPath)("under plain Turbo", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  it.each([
    ["no policy", {}],
    ["a nonce", { contentSecurityPolicy: { scriptSrc: ["self", "nonce"] } }],
  ])("a deferred partial arrives by every way, with %s", async (_, options) => {
    const { url } = await serve(options);
    const { page, errors } = await openPage(browser);
    onTestFinished(() => page.close());
    const arrives = async () => {
      await page.waitForSelector("html:not([data-turbo-preview], [aria-busy]) output");
      expect(await page.innerHTML("#tide")).toBe("<output>High</output>");
    };
    await page.goto(`${url}/tide`);
    await page.evaluate("window.isFirstDocument = true");
    await page.click("#home");
    await page.waitForSelector("#visit");
    await page.goBack();
    await arrives();
    for (const way of ["#visit", "#form", "#frame"]) {
      await page.click("#home");
      await page.click(`html:not([data-turbo-preview], [aria-busy]) ${way}`);
      await arrives();
    }
    expect([await page.evaluate("window.isFirstDocument"), errors]).toEqual([true, []]);
  });
});
