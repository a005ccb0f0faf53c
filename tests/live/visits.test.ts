import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Controller } from "millrace";
import { describe, expect, it, vi } from "vitest";
import { chromiumPath } from "../support/browser.js";
import { gate } from "../support/gate.js";
import { REPOSITORY } from "../support/processes.js";
import { startRelay } from "../support/relay.js";
import { startTurboApp, useBrowser } from "./support.js";

const newProfile = useBrowser();

const LINK = '<a id="go" href="/slow" data-turbo-prefetch="false">Go</a>';
const wait = (name = "a") => `<% await this.gates.${name}.opened %>`;
const script = (code: string) => `<%= javascriptTag(${JSON.stringify(code)}, { nonce: true }) %>`;
const defer = (name: string) => `<%= render({ partial: "${name}", defer: true, fallback: tag.i("…") }) %>`;

async function visit(slow: string, { home = LINK, files = {}, other = "Other", partials = {} } = {}) {
  const gates = { a: gate(), b: gate() };
  const signals: AbortSignal[] = [];
  class PagesController extends Controller {
    static {
      this.stream();
      this.layout("application");
    }
    gates = gates;
    home() {}
    other() {}
    slow() {
      signals.push(this.signal);
    }
    create() {
      if (this.params.has("invalid")) this.render("slow", { status: 422 });
      else this.redirectTo("/slow", { status: "seeOther" });
    }
  }
  const site = await startTurboApp({
    routes: (r) => {
      r.root(PagesController, "home");
      r.get("/slow", PagesController, "slow");
      r.get("/other", PagesController, "other");
      r.get("/moved", r.redirect("/slow"));
      r.post("/slow", PagesController, "create");
    },
    files: { "public/500.html": "<h1>Sorry</h1>", ...files },
    templates: {
      "pages/home.html.ets": home,
      "pages/other.html.ets": other,
      "pages/slow.html.ets": slow,
      "pages/_a.html.ets": `${wait("a")}<b>A</b>${script('seen.push("a")')}`,
      "pages/_b.html.ets": `${wait("b")}<b>B</b>`,
      ...partials,
    },
  });
  const relay = await startRelay(Number(new URL(site.url).port));
  const { open, errors } = await newProfile();
  const tab = await open(`http://127.0.0.1:${relay.port}`);
  return { ...tab, ...gates, gates, signals, errors, relay, go: () => tab.page.click("#go") };
}

it.each(["index", "live"])("has a browser module %s.js of under 4 KB gzipped", (name) => {
  expect(gzipSync(readFileSync(join(REPOSITORY, `packages/client/dist/${name}.js`)), { level: 9 }).length).toBeLessThan(
    4096,
  );
});

describe.runIf(chromiumPath)("a Turbo visit", () => {
  const TABLE = `<% provide("title", "Report") %><h1>Sales</h1><table><tr><td>1</td></tr>${wait()}<tr><td>2</td></tr></table>End`;

  it.each([
    ["a click", LINK],
    ["a link that is redirected", LINK.replace("/slow", "/moved")],
    ["a form's redirect", '<%= buttonTo("Go", "/slow", { id: "go" }) %>'],
  ])("shows what has come after %s, and loads once, at the end", async (_name, home) => {
    const { go, shows, is, a, errors } = await visit(TABLE, { home });
    await go();
    await shows("Sales 1");
    await is("[document.title, location.pathname, loads]", ["Report", "/slow", 1]);
    a.open();
    await shows("Sales 1 2 End");
    await is(
      '[loads, document.querySelectorAll("table tr").length, document.querySelectorAll("meta").length]',
      [2, 2, 0],
    );
    expect(errors).toEqual([]);
  });

  it("streams a page that was prefetched, with one request", async () => {
    const { page, go, shows, a, signals } = await visit(`Top ${defer("a")} End`, {
      home: '<a id="go" href="/slow">Go</a>',
    });
    await page.hover("#go");
    await vi.waitFor(() => expect(signals).toHaveLength(1), 5000);
    await go();
    await shows("Top … End");
    a.open();
    await shows("Top A End");
    expect(signals).toHaveLength(1);
  });

  it("runs scripts once each and in order, and only those with the nonce", async () => {
    const external = '<%= javascriptIncludeTag("/two.js") %>';
    const view = `Top${script("seen.push(1)")}${external}${script("seen.push(3)")}${wait()}<script>seen.push("injected")</script>${script("seen.push(4)")}`;
    const { go, is, a } = await visit(view, { files: { "public/two.js": "seen.push(2)" } });
    await go();
    await is("seen", [1, 2, 3]);
    a.open();
    await is("[loads, seen]", [2, [1, 2, 3, 4]]);
  });

  it("runs the scripts of a page that came at once, and of a 422, under the first page's nonce", async () => {
    const form = '<%= buttonTo("Send", "/slow?invalid", { id: "send" }) %>';
    const { page, go, is, shows } = await visit(`Page ${form}${script("seen.push(1)")}`);
    await go();
    await is("[loads, seen]", [2, [1]]);
    await page.click("#send");
    await is("seen", [1, 1]);
    await shows("Page Send");
  });

  it("connects a Stimulus controller as soon as its element is whole", async () => {
    const hello = (inside: string) => `<p data-controller="hello" data-action="click->hello#x">${inside}</p>`;
    const name = (text: string) => `<b data-hello-target="name">${text}</b>`;
    const { go, is, shows, a, b, errors } = await visit(
      `${hello(name("Ann"))}${wait()}${hello(`Dear ${wait("b")}${name("Bo")}`)}`,
    );
    await go();
    await is("seen", ["hello Ann"]);
    a.open();
    await shows("Ann Dear");
    b.open();
    await is("[loads, seen]", [2, ["hello Ann", "hello Bo"]]);
    expect(errors).toEqual([]);
  });

  it("puts deferred partials in place in the order in which they come", async () => {
    const { go, shows, is, a, b } = await visit(`${defer("a")} and ${defer("b")}`);
    await go();
    await shows("… and …");
    b.open();
    await shows("… and B");
    a.open();
    await shows("A and B");
    await is("[loads, seen]", [2, ["a"]]);
  });

  it("streams into a frame, and leaves the rest of the page alone", async () => {
    const home = `Before <turbo-frame id="panel">${LINK}</turbo-frame> After`;
    const view = `Outside <turbo-frame id="panel">Top ${defer("b")}${script("seen.push(1)")} ${wait()}Rest</turbo-frame> Outside`;
    const { go, shows, is, a, b, errors } = await visit(view, { home });
    await go();
    await shows("Before Top … After");
    await is("seen", [1]);
    a.open();
    await shows("Before Top … Rest After");
    b.open();
    await shows("Before Top B Rest After");
    await is("[loads, seen, location.pathname]", [1, [1, "frame loaded"], "/"]);
    expect(errors).toEqual([]);
  });

  it("keeps permanent elements, whenever their places arrive", async () => {
    const kept = (id: string, text: string) => `<p id="${id}" data-turbo-permanent>${text}</p>`;
    const home = `${LINK}${kept("early", "Old1")}${kept("late", "Old2")}${kept("gone", "Old3")}`;
    const { page, go, shows, is, a } = await visit(`${kept("early", "New1")}${wait()}${kept("late", "New2")}`, {
      home,
    });
    await page.evaluate('window.kept = document.getElementById("late")');
    await go();
    await shows("Old1");
    await is("kept.isConnected", true);
    a.open();
    await shows("Old1 Old2");
    await is('[loads, kept === document.getElementById("late"), document.getElementById("gone")]', [2, true, null]);
  });

  const tall = "<br>".repeat(100);

  it("scrolls to an anchor and focuses a field that come late", async () => {
    const { go, shows, is, a } = await visit(`Top${tall}${wait()}<h2 id="sum">Sum</h2><input autofocus>${tall}`, {
      home: LINK.replace("/slow", "/slow#sum"),
    });
    await go();
    await shows("Top");
    a.open();
    await is(
      '[Math.abs(document.getElementById("sum").getBoundingClientRect().top) < 1, document.activeElement.localName]',
      [true, "input"],
    );
  });

  it("starts at the top, leaves a visitor who scrolls alone, and restores both pages", async () => {
    const { page, go, shows, is, a, signals } = await visit(`Top${tall}${wait()}End`, { home: tall + LINK });
    // Turbo learns of a position from the scroll event.
    const scrollTo = (y: number) =>
      page.evaluate(`new Promise((heard) => { onscroll = () => heard(); scrollTo(0, ${y}) })`);
    await scrollTo(5000);
    await go();
    await shows("Top");
    await is("scrollY", 0);
    await scrollTo(300);
    a.open();
    await is("[loads, scrollY]", [2, 300]);
    await page.evaluate("onscroll = () => { window.heardY = scrollY }");
    await page.goBack();
    await shows("Go");
    await is("window.heardY > 1000", true);
    await page.goForward();
    await shows("Top End");
    await is("scrollY", 300);
    expect(signals).toHaveLength(1);
  });

  it("aborts a page that is left, and keeps no snapshot of it", async () => {
    const { page, go, shows, is, a, signals, errors } = await visit(`<a id="on" href="/other">On</a>${wait()} End`);
    await go();
    await page.click("#on");
    await shows("Other");
    await vi.waitFor(() => expect(signals[0]!.aborted).toBe(true), 5000);
    await is("loads", 2);
    a.open();
    await page.goBack();
    await shows("On End");
    expect([signals.length, errors]).toEqual([2, []]);
  });

  it("shows the error page when the stream breaks", async () => {
    const { go, shows, is, relay } = await visit(`Half${wait()}`);
    await go();
    await shows("Half");
    relay.cut();
    await shows("Sorry");
    await is("location.pathname", "/slow");
  });

  it("neither keeps a broken page nor takes the visitor back to it, when the error page is slow", async () => {
    const { page, go, shows, is, relay, a } = await visit(`<a id="on" href="/other">Half</a>${wait()} End`);
    const [asked, answer] = [gate(), gate()];
    await page.route("**/500.html", async (route) => {
      asked.open();
      await answer.opened;
      await route.fulfill({ body: "Sorry" });
    });
    await go();
    await shows("Half");
    relay.cut();
    await asked.opened;
    await page.click("#on");
    await shows("Other");
    await page.evaluate(
      'window.visits = []; addEventListener("turbo:visit", ({ detail }) => visits.push(detail.action))',
    );
    const finished = page.waitForEvent("requestfinished", (request) => request.url().endsWith("/500.html"));
    answer.open();
    await finished;
    a.open();
    await page.goBack();
    await shows("Half End");
    await is("visits", ["restore"]);
  });

  it.each([
    ["a refresh", 'Turbo.visit(location.href, { action: "replace" })', "turbo:render", "Sorry"],
    ["a 422", "send.click()", "turbo:render", "Sorry"],
    ["a frame that morphs", 'panel.src = "/slow?again"', "turbo:frame-load", "Send Content missing"],
  ])("shows an error when the stream of %s breaks", async (_name, action, rendered, expected) => {
    const form = '<%= buttonTo("Send", "/slow?invalid", { id: "send" }) %>';
    const { page, go, shows, is, relay, a, gates } = await visit(
      `${form}<turbo-frame id="panel" refresh="morph">Top${wait()}</turbo-frame>`,
    );
    a.open();
    await go();
    await is("loads", 2);
    gates.a = gate();
    await page.evaluate(`addEventListener("turbo:before-fetch-response", () => seen.push("begun")); ${action}`);
    await is("seen", ["begun"]);
    await page.evaluate(`addEventListener("${rendered}", () => (window.isRendered = true))`);
    relay.cut();
    await is("window.isRendered", true);
    await shows(expected);
  });

  it("keeps a page's deferred partials apart from those of a frame in it", async () => {
    const { go, shows, a, b } = await visit(`<turbo-frame id="panel" src="/other"></turbo-frame> page ${defer("a")}`, {
      other: `<turbo-frame id="panel">frame ${defer("b")}</turbo-frame>`,
    });
    await go();
    await shows("frame … page …");
    a.open();
    await shows("frame … page A");
    b.open();
    await shows("frame B page A");
  });

  it("fills a frame that is in a deferred partial, and in its fallback too", async () => {
    const frame = (inside: string) => `<turbo-frame id="panel">${inside}</turbo-frame>`;
    const { go, shows, is, a } = await visit('<%= render({ partial: "real", defer: true, fallback: "outline" }) %>', {
      home: frame(LINK),
      partials: { "pages/_real.html.ets": wait() + frame("Real"), "pages/_outline.html.ets": frame("Outline") },
    });
    await go();
    await shows("Outline");
    a.open();
    await shows("Real");
    await is("seen", ["frame loaded"]);
  });

  it("shows all of a response that an app visits because it lacks the frame", async () => {
    const { page, go, shows, is, a } = await visit(`Top ${defer("a")}`, {
      home: `<turbo-frame id="panel">${LINK}</turbo-frame>`,
    });
    await page.evaluate(`addEventListener("turbo:frame-missing", (event) => {
      event.preventDefault();
      event.detail.visit(event.detail.response);
    })`);
    await Promise.all([page.waitForResponse("**/slow"), go()]);
    a.open();
    await shows("Top A");
    await is("seen", ["a"]);
  });

  it("reloads for a tracked asset that has changed", async () => {
    const { page, go, shows, is, a } = await visit(
      `<% provide("head", tag.meta({ name: "v", data: { turboTrack: "reload" } })) %>Top${wait()} End`,
    );
    await page.evaluate("window.isFirstPage = true");
    await go();
    await is("window.isFirstPage", undefined);
    a.open();
    await shows("Top End");
  });

  it("morphs a refresh only when all of it has come", async () => {
    const head = '<% provide("head", tag.meta({ name: "turbo-refresh-method", content: "morph" })) %>';
    const { page, go, shows, is, a, gates, signals } = await visit(`${head}<p id="same">Top</p>${defer("a")}`);
    a.open();
    await go();
    await is("loads", 2);
    gates.a = gate();
    await page.evaluate(
      'window.kept = same; kept.nextSibling.textContent = "Stale"; Turbo.visit(location.href, { action: "replace" })',
    );
    await vi.waitFor(() => expect(signals).toHaveLength(2), 5000);
    await shows("Top Stale");
    gates.a.open();
    await shows("Top A");
    await is("[loads, kept.isConnected]", [3, true]);
  });
});
