import { AsyncLocalStorage } from "node:async_hooks";
import { memorySessionStore } from "millrace";
import { describe, expect, it, vi } from "vitest";
import { gate } from "../support/gate.js";
import { CookieJar } from "../support/http.js";
import { FOOT, HEAD, servePage } from "./support.js";

const LATE = "<% flush(); await new Promise(setImmediate) %>";

describe("what travels in the headers", () => {
  it.each([
    ["the view", `${LATE}<%= formWith({ url: "/" }, () => {}) %>`],
    ["a partial", `${LATE}<%= render("form") %>`],
    ["a partial with a computed name", `${LATE}<%= render("fo" + "rm") %>`],
    ["the controller", `${LATE}<input name="authenticity_token" value="<%= this.formAuthenticityToken() %>">`],
  ])("lets a new visitor submit a form that %s prints after the flush", async (_, view) => {
    const jar = new CookieJar();
    const partials = { form: '<%= buttonTo("Go", "/") %>' };
    const page = await servePage({ view, partials, create: (c) => c.head(201) });
    const token = /name="authenticity_token" value="([^"]+)"/.exec((await page.get({ jar })).body)![1]!;
    expect((await page.get({ jar, form: { authenticity_token: token } })).status).toBe(201);
    expect((await page.get({ jar, form: {} })).status).toBe(422);
  });

  it("sets no cookie for a page that cannot print a token", async () => {
    expect((await (await servePage({ view: "text" })).get()).headers["set-cookie"]).toBeUndefined();
  });

  it("shows a notice once, though only the view reads it", async () => {
    const jar = new CookieJar();
    const page = await servePage({
      view: `${LATE}[<%= notice %>]`,
      create: (c) => c.redirectTo("/", { notice: "Hi" }),
    });
    await page.get({ jar, form: {}, headers: { "sec-fetch-site": "same-origin" } });
    expect((await page.get({ jar })).body).toContain("[Hi]");
    expect((await page.get({ jar })).body).toContain("[]");
  });

  it("gives a publicly cacheable page no token and no cookie", async () => {
    const page = await servePage({
      view: `${LATE}<%= csrfMetaTags() %><%= formWith({ url: "/" }, () => {}) %>`,
      action: (c) => c.expiresIn("1m", { public: true }),
    });
    const reply = await page.get();
    expect(reply.body).toContain("<form");
    expect(reply.body).not.toContain("token");
    expect(reply.headers["set-cookie"]).toBeUndefined();
  });

  it("runs after actions, then whenStreamingTemplate, before any template", async () => {
    const order: string[] = [];
    const page = await servePage({
      view: "<% this.order.push('view') %>",
      fields: { order },
      macros: (c) => {
        c.whenStreamingTemplate((controller) => {
          order.push("streaming");
          controller.response.setHeader("x-late", "yes");
        });
        c.afterAction(async (controller) => {
          await null;
          order.push("after");
          controller.cookies.set("seen", "1");
        });
      },
    });
    const { headers } = await page.get();
    expect(order).toEqual(["after", "streaming", "view"]);
    expect([headers["x-late"], headers["set-cookie"]![0]]).toEqual(["yes", expect.stringMatching(/^seen=1;/)]);
  });

  it.each([
    ['cookies.set("seen", "1")', '"seen"'],
    ['session.set("userId", 1)', '"userId"'],
    ['flash.set("notice", "x")', '"notice"'],
    ['response.setHeader("X-Late", "1")', '"X-Late"'],
  ])("refuses %s in a template, even before the first flush", async (write, key) => {
    const page = await servePage({ view: '<%= render("late") %>', partials: { late: `<% ${write} %>` } });
    const reply = await page.get();
    expect(reply.headers["set-cookie"]).toBeUndefined();
    expect(page.errors).toHaveLength(1);
    expect(page.errors[0]!.message).toContain(key);
    expect(page.errors[0]!.message).toMatch(/stream/);
  });

  it("keeps a session on the server writable", async () => {
    const jar = new CookieJar();
    const view = `${LATE}<% session.set("n", (session.get("n") ?? 0) + 1) %><%= session.get("n") %>`;
    const page = await servePage({ view, session: { store: memorySessionStore() } });
    await page.get({ jar });
    expect((await page.get({ jar })).body).toBe(`${HEAD}2${FOOT}`);
  });
});

describe("what lasts until the body ends", () => {
  it("keeps each of two overlapping responses in its own locale", async () => {
    const held = gate();
    const page = await servePage({
      layout: '<%= t("hi") %> <%= yield %> <%= t("hi") %>',
      view: '<%= t("hi") %><% await this.held.opened %> <%= t("hi") %>',
      fields: { held },
      views: { translations: { en: { hi: "Hello" }, fr: { hi: "Salut" } } },
      macros: (c) =>
        c.beforeAction((controller) => {
          controller.locale = controller.params.getString("locale");
        }),
    });
    const replies = [await page.open({}, "?locale=fr"), await page.open()];
    held.open();
    const bodies = await Promise.all(replies.map(async (reply) => (await reply.finished()).body));
    expect(bodies).toEqual(["Salut Salut Salut Salut", "Hello Hello Hello Hello"]);
  });

  it.each(["finishes", "leaves"])("keeps an around action and its store until the client %s", async (ending) => {
    const [held, storage, resource] = [gate(), new AsyncLocalStorage<string>(), { isOpen: false }];
    const page = await servePage({
      view: 'A<% flush(); await this.held.opened %><%= render("use") %>',
      partials: { use: "<% await null %><%= this.resource.isOpen %> <%= this.storage.getStore() %>" },
      fields: { held, storage, resource },
      macros: (c) =>
        c.aroundAction(async (_, next) => {
          resource.isOpen = true;
          try {
            await storage.run("mine", next);
          } finally {
            resource.isOpen = false;
          }
        }),
    });
    const reply = await page.open();
    await reply.until("A");
    expect(resource.isOpen).toBe(true);
    if (ending === "leaves") reply.close();
    else {
      held.open();
      expect((await reply.finished()).body).toContain("Atrue mine");
    }
    await vi.waitFor(() => expect(resource.isOpen).toBe(false));
  });

  it("keeps each request's store in a collection that waits for room", async () => {
    const storage = new AsyncLocalStorage<string>();
    const held = gate();
    const page = await servePage({
      view: '<%= render({ partial: "n", collection: [1, 2, 3], concurrency: 1 }) %>',
      partials: { n: "<% await this.held.opened %><%= this.storage.getStore() %>" },
      fields: { storage, held },
      macros: (c) => c.aroundAction((controller, next) => storage.run(controller.params.getString("as")!, next)),
    });
    const [a, b] = [await page.open({}, "?as=a"), await page.open({}, "?as=b")];
    held.open();
    expect([(await a.finished()).body, (await b.finished()).body]).toEqual([`${HEAD}aaa${FOOT}`, `${HEAD}bbb${FOOT}`]);
  });
});
