import { symlinkSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "playwright";
import { afterAll, beforeAll, expect, onTestFinished, vi } from "vitest";
import { startApp, type TestAppOptions } from "../support/app.js";
import { chromiumPath, launchBrowser } from "../support/browser.js";
import { folderWith } from "../support/folder.js";
import { REPOSITORY } from "../support/processes.js";

const SCRIPT = `import "@hotwired/turbo";
import "millrace/client";
import { Application, Controller } from "@hotwired/stimulus";
window.seen = [];
window.loads = 0;
addEventListener("turbo:load", () => loads++);
addEventListener("turbo:frame-load", () => seen.push("frame loaded"));
Application.start().register("hello", class extends Controller {
  static targets = ["name"];
  connect() { seen.push("hello " + this.nameTarget.textContent); }
});`;

export const LAYOUT = `<!doctype html><html><head><link rel="icon" href="data:,"><title><%= yield("title") %></title>
<%= javascriptImportmapTags() %><%= yield("head") %></head><body><%= yield %></body></html>`;

/** An app with what a generated one has on: Turbo, the client module, compression, and a policy with a nonce. */
export function startTurboApp({ files, templates, ...options }: TestAppOptions) {
  const root = folderWith({ "app/assets/application.js": SCRIPT, ...files });
  symlinkSync(join(REPOSITORY, "node_modules"), join(root, "node_modules"));
  return startApp({
    root,
    compression: true,
    assets: { packages: ["@hotwired/turbo", "@hotwired/stimulus"] },
    contentSecurityPolicy: { scriptSrc: ["self", "nonce"] },
    templates: { "layouts/application.html.ets": LAYOUT, ...templates },
    ...options,
  });
}

export function tools(page: Page) {
  const is = (expression: string, expected: unknown) =>
    vi.waitFor(async () => expect(await page.evaluate(expression)).toEqual(expected), {
      timeout: 15_000,
      interval: 20,
    });
  return { page, is, shows: (text: string) => is('document.body.innerText.replace(/\\s+/g, " ").trim()', text) };
}

/** Gives a function that makes a browser profile for one test. Its `open` gives a tab once Turbo runs there. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    if (chromiumPath) browser = await launchBrowser();
  });
  afterAll(() => browser?.close());
  return async () => {
    const context = await browser.newContext({ viewport: { width: 800, height: 600 } });
    onTestFinished(() => context.close());
    const errors: string[] = [];
    async function open(url: string) {
      const page = await context.newPage();
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      await page.goto(url);
      const tab = tools(page);
      await tab.is("window.loads", 1);
      return tab;
    }
    return { context, open, errors };
  };
}
