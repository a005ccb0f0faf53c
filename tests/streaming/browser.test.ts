import type { Browser } from "playwright";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { chromiumPath, launchBrowser } from "../support/browser.js";
import { gate } from "../support/gate.js";
import { FOOT, HEAD, servePage } from "./support.js";

const STRICT = { defaultSrc: ["none"], scriptSrc: ["nonce"], styleSrc: ["self"], imgSrc: ["self", "data"] };
const LAYOUT =
  '<!doctype html><html><head><link rel="icon" href="data:,"><link rel="stylesheet" href="/site.css"></head>' +
  "<body><header>The header</header><%= yield %><footer>The end</footer></body></html>";

const defer = (name: string) => `<%= render({ partial: "${name}", defer: true, fallback: "waiting" }) %>`;

it("renders a deferred partial in place when the page is buffered, or the partial does not wait", async () => {
  const page = await servePage({
    view: defer("panel"),
    partials: { panel: "<% if (params.has('whole')) await null %>panel", waiting: "wait" },
    action: (c) => c.render({ stream: !c.params.has("whole") }),
  });
  expect((await page.get({}, "?whole")).body).toBe(`${HEAD}panel${FOOT}`);
  expect((await page.get()).body).toBe(`${HEAD}panel${FOOT}`);
});

describe.runIf(chromiumPath)("in Chromium, under a strict content security policy", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  async function visit(parts) {
    const files = { "public/site.css": "header { color: rgb(1, 2, 3) }" };
    const server = await servePage({ layout: LAYOUT, contentSecurityPolicy: STRICT, files, ...parts });
    const tab = await browser.newPage();
    onTestFinished(() => tab.close());
    const complaints: string[] = [];
    tab
      .on("console", (message) => complaints.push(message.text()))
      .on("pageerror", (error) => complaints.push(String(error)));
    await tab.goto(server.url, { waitUntil: "commit" });
    const shows = (expression: string, expected: unknown) =>
      vi.waitFor(async () => expect(await tab.evaluate(expression)).toEqual(expected), { timeout: 15_000 });
    return { tab, complaints, shows };
  }

  it("fetches the stylesheet and paints the header while the server holds the view", async () => {
    const held = gate();
    const { shows } = await visit({ view: "<% await this.held.opened %><main>Posts</main>", fields: { held } });
    await shows('performance.getEntriesByName("first-contentful-paint").length', 1);
    await shows('getComputedStyle(document.querySelector("header")).color', "rgb(1, 2, 3)");
    await shows('[document.readyState, document.querySelector("main")]', ["loading", null]);
    held.open();
    await shows('document.querySelector("main")?.textContent', "Posts");
  });

  it("swaps deferred panels in as each is ready, also inside one another", async () => {
    const gates = { first: gate(), second: gate(), inner: gate() };
    const { shows, complaints } = await visit({
      view: `<main>${defer("first")}|${defer("second")}</main>`,
      partials: {
        waiting: "<i>…</i>",
        first: `<% await this.gates.first.opened %><b>first ${defer("inner")}</b>`,
        second: "<% await this.gates.second.opened %><b>second</b>",
        inner: "<% await this.gates.inner.opened %><u>inner</u>",
      },
      fields: { gates },
    });
    const text = "document.querySelector('main')?.textContent";
    await shows("document.querySelector('footer')?.textContent", "The end");
    await shows(text, "…|…");
    gates.second.open();
    await shows(text, "…|second");
    gates.first.open();
    await shows(text, "first …|second");
    gates.inner.open();
    await shows("document.readyState", "complete");
    await shows(
      "document.body.innerHTML",
      "<header>The header</header><main><b>first <u>inner</u></b>|<b>second</b></main><footer>The end</footer>",
    );
    expect(complaints).toEqual([]);
  });

  it.each([
    ["rows", `<table><tbody><tr><td>1</td></tr>${defer("late")}</tbody></table>`, "<tr><td>X</td></tr>"],
    ["rows without a tbody", `<table>${defer("late")}</table>`, "<tr><td>X</td></tr>"],
    ["cells", `<table><tr><td>1</td>${defer("late")}</tr></table>`, "<td>X</td>"],
    ["options", `<select><option>1</option>${defer("late")}</select>`, "<option>X</option>"],
  ])("swaps %s, and ends with the document that buffering gives", async (_, view, piece) => {
    const held = gate();
    const { tab, shows, complaints } = await visit({
      view,
      partials: {
        waiting: piece.replace("X", "wait"),
        late: `<% await this.held.opened %>${piece.replace("X", "done")}`,
      },
      fields: { held },
    });
    await shows("/wait.*The end/.test(document.body?.textContent)", true);
    held.open();
    await shows("document.readyState", "complete");
    const whole = `<header>The header</header>${view.replace(defer("late"), piece.replace("X", "done"))}<footer>The end</footer>`;
    const parsed = await tab.evaluate(
      `new DOMParser().parseFromString(${JSON.stringify(whole)}, "text/html").body.innerHTML`,
    );
    await shows("document.body.innerHTML", parsed);
    expect(complaints).toEqual([]);
  });

  it("removes the fallback of a panel that fails, and shows the error over the page in development", async () => {
    const { shows, complaints } = await visit({
      view: `<main>${defer("bad")}</main>`,
      partials: { waiting: "…", bad: "<% await new Promise(setImmediate); throw new Error('Broken') %>" },
      env: "development",
    });
    await shows("document.readyState", "complete");
    await shows("document.querySelector('main').textContent", "");
    await shows("getComputedStyle(document.querySelector('#millrace-errors')).position", "fixed");
    expect(complaints).toEqual([]);
  });
});
