import { html } from "millrace";
import { parse } from "parse5";
import { describe, expect, it, vi } from "vitest";
import { gate } from "../support/gate.js";
import { FOOT, HEAD, servePage } from "./support.js";

const THROW = "<% throw new Error('secret <b>') %>";
const WAIT = "<% await new Promise(setImmediate) %>";

function findById(node, id: string) {
  if (node.attrs?.some((attribute) => attribute.name === "id" && attribute.value === id)) return node;
  return node.childNodes?.map((child) => findById(child, id)).find(Boolean);
}

describe("a partial that fails", () => {
  it.each([
    ["before the first byte", `A<%= render("bad") %>B`, `<div>${THROW}`],
    ["after a flush", `A<% flush() %><%= render("bad") %>B`, `<div>${THROW}`],
    ["after it waits", `A<%= render("bad") %>B`, `<div>${WAIT}${THROW}`],
  ])("%s leaves nothing, and is reported once", async (_, view, bad) => {
    const page = await servePage({ view, partials: { bad }, env: "production" });
    const reply = await page.get();
    expect([reply.status, reply.body, reply.isComplete]).toEqual([200, `${HEAD}AB${FOOT}`, true]);
    expect(await page.requestLog()).toMatchObject({ status: 200, outcome: "recovered" });
    expect(page.errors.map(String)).toEqual([expect.stringContaining("secret")]);
    expect(page.reported).toEqual(page.errors);
  });

  it("costs only the innermost template, and the same when it is missing", async () => {
    const partials = { outer: '(<%= render("bad") %><%= render("absent") %>)', bad: THROW };
    const page = await servePage({ view: '<%= render("outer") %>', partials });
    expect((await page.get()).body).toBe(`${HEAD}()${FOOT}`);
    expect(page.errors).toHaveLength(2);
  });

  it("is logged in production with its file, line and excerpt, also after an await", async () => {
    const partials = { bad: `one\n${WAIT}\n<%= this.nothing.title %>` };
    const page = await servePage({ view: '<%= render("bad") %>', partials, env: "production" });
    await page.get();
    await page.requestLog();
    const logged = JSON.stringify(page.logs);
    expect(logged).toContain("pages/_bad.html.ets:3:");
    expect(logged).toContain("this.nothing.title");
  });

  it("does not let a failing handler stop the page", async () => {
    const page = await servePage({
      view: '<%= render("bad") %>ok',
      partials: { bad: THROW },
      macros: (c) => c.onStreamingError(() => Promise.reject(new Error("handler"))),
    });
    expect((await page.get()).body).toBe(`${HEAD}ok${FOOT}`);
    expect(page.reported.map(({ message }) => message)).toContain("handler");
  });
});

describe("a view or layout that fails", () => {
  it.each([
    ["a view", { view: THROW }],
    ["a layout", { layout: `<html>${THROW}` }],
    ["a view with a syntax error", { view: "<% if ( %>" }],
    ["a missing view", { action: (c) => c.render("absent") }],
    ["a missing layout", { action: (c) => c.render({ layout: "absent" }) }],
  ])("is an ordinary error before the first byte: %s", async (_, parts: any) => {
    const action = (c) => {
      c.expiresIn("1h", { public: true });
      parts.action?.(c);
    };
    const plain = await servePage({ ...parts, action, env: "production" });
    const failed = await plain.get();
    expect([failed.status, failed.headers["cache-control"], failed.isComplete]).toEqual([500, "no-store", true]);
    expect(failed.body).not.toContain("secret");
    expect([plain.errors.length, plain.reported.length]).toEqual([0, 1]);

    const rescuing = (c) =>
      c.rescueFrom(Error, (controller) => {
        controller.cookies.set("rescued", "1");
        controller.render({ inline: "sorry", status: 503 });
      });
    const rescued = await (await servePage({ ...parts, action, macros: rescuing })).get();
    expect([rescued.status, rescued.body]).toEqual([503, "sorry"]);
    expect(rescued.headers["set-cookie"]![0]).toMatch(/^rescued=1/);
  });

  it("lets the layout finish after a view that fails later", async () => {
    const reply = await (await servePage({ view: `A${WAIT}${THROW}B` })).get();
    expect([reply.body, reply.isComplete]).toEqual([`${HEAD}A${FOOT}`, true]);
  });

  it("ends a failed layout with a script that has the nonce, and no last chunk", async () => {
    const page = await servePage({
      layout: `<!doctype html><p title="${WAIT}${THROW}`,
      contentSecurityPolicy: { scriptSrc: ["nonce"] },
      env: "production",
    });
    const reply = await page.get();
    const nonce = /'nonce-(.+?)'/.exec(String(reply.headers["content-security-policy"]))![1];
    expect(reply.body).toBe(
      `<!doctype html><p title=""><script nonce="${nonce}">window.location="/500.html"</script></html>`,
    );
    expect(reply.isComplete).toBe(false);
    expect((await page.requestLog()).outcome).toBe("failed");
    expect([page.errors.length, page.reported.length]).toEqual([1, 1]);
  });

  it("sends the app's own completion", async () => {
    const page = await servePage({ layout: `<p>${WAIT}${THROW}`, streaming: { completion: "Sorry" } });
    expect((await page.get()).body).toBe("<p>Sorry");
  });

  it("never lets a publicly cacheable page with an error look whole", async () => {
    const page = await servePage({
      view: `${WAIT}<%= render("bad") %>rest`,
      partials: { bad: THROW },
      action: (c) => c.expiresIn("1h", { public: true }),
    });
    const reply = await page.get();
    expect([reply.body, reply.isComplete]).toEqual([`${HEAD}rest${FOOT}`, false]);
  });

  it("ends a page that sends nothing until the deadline", async () => {
    let signal: AbortSignal | undefined;
    const page = await servePage({
      view: "<% await this.held.opened %>",
      fields: { held: gate() },
      action: (c) => {
        signal = c.signal;
      },
      streaming: { deadline: "30ms" },
    });
    expect((await page.get()).isComplete).toBe(false);
    expect((await page.requestLog()).outcome).toBe("failed");
    expect([page.errors[0]!.name, signal!.aborted]).toEqual(["StreamDeadlineError", true]);
  });
});

describe("in development", () => {
  it.each([
    "<div><p>",
    '<a href="',
    "<script>let a = '",
    "<!-- ",
    "<textarea>",
    "<table><tr><td>",
    "<select><option>",
    "<svg><g>",
    "<template>",
  ])("shows the error as an element of the body after the page broke off in %s", async (opening) => {
    for (const parts of [{ view: `${opening}${WAIT}${THROW}` }, { layout: `${HEAD}${opening}${WAIT}${THROW}` }]) {
      const { body } = await (await servePage({ ...parts, env: "development" })).get();
      expect(findById(parse(body), "millrace-errors")?.parentNode.nodeName).toBe("body");
      expect(body).toContain("secret &lt;b&gt;");
    }
  });

  it("lets renderStreamingErrorsWith replace that, and production shows neither", async () => {
    const parts = {
      view: `${WAIT}${THROW}`,
      macros: (c) => c.renderStreamingErrorsWith((_, errors) => html`<i>${errors.length}</i>`),
    };
    expect((await (await servePage({ ...parts, env: "development" })).get()).body).toBe(`${HEAD}<i>1</i>${FOOT}`);
    expect((await (await servePage({ ...parts, env: "production" })).get()).body).toBe(HEAD + FOOT);
  });
});

describe("a promise that the action left behind", () => {
  it("fails only the template that awaits it, and is reported once", async () => {
    const page = await servePage({
      view: 'A<% flush() %><%= render("late") %>B',
      partials: { late: "<%= await this.posts %>" },
      action: (c) => {
        c.posts = Promise.reject(new Error("query"));
      },
    });
    expect((await page.get()).body).toBe(`${HEAD}AB${FOOT}`);
    await page.requestLog();
    await vi.waitFor(() => expect(page.reported).toHaveLength(1));
  });

  it("runs a lazy query once, however many templates await it", async () => {
    let runs = 0;
    // biome-ignore lint/suspicious/noThenProperty: query builders are thenables.
    const query = { then: (resolve) => resolve(++runs) };
    const page = await servePage({ view: "<%= await this.query %><%= this.query %>", fields: { query } });
    expect((await page.get()).body).toBe(`${HEAD}11${FOOT}`);
  });
});
