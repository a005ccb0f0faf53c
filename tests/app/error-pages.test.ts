import { Controller } from "millrace";
import { describe, expect, it } from "vitest";
import { startApp } from "../support/app.js";
import { pageRoutes as routes } from "./fixtures/pages-controller.js";

describe("in production", () => {
  const env = "production";

  it("serves the pages in public/, however they were saved", async () => {
    const files = { "public/404.html": Buffer.from("\ufeffgone é", "utf16le"), "public/500.html": "sorry" };
    const { fetch } = await startApp({ routes, env, files });
    const answer = async (path: string) => {
      const response = await fetch(path);
      return [response.status, await response.text(), response.headers.get("cache-control")];
    };
    expect(await answer("/missing")).toEqual([404, "gone é", "no-store"]);
    expect(await answer("/fail")).toEqual([500, "sorry", "no-store"]);
  });

  it("has built-in pages that say nothing of the error", async () => {
    const { fetch } = await startApp({ routes, env });
    const page = await (await fetch("/fail")).text();
    expect(page).toContain("Internal Server Error");
    expect(page).not.toMatch(/vault|dial|pages-controller/);
    expect(await (await fetch("/strict")).text()).toContain("Bad Request");
  });

  it.each([
    ["/fail.json", {}, 500, "Internal Server Error"],
    ["/missing.json", {}, 404, "Not Found"],
    ["/strict", { headers: { accept: "application/json" } }, 400, "Bad Request"],
    ["/echo", { method: "POST", headers: { "content-type": "application/json" }, body: "{" }, 400, "Bad Request"],
  ])("answers the JSON request %s in JSON", async (path, init, status, error) => {
    const response = await (await startApp({ routes, env })).fetch(path, init);
    expect([response.status, await response.json()]).toEqual([status, { status, error }]);
  });

  it("drops what a failed action had set", async () => {
    class ReportsController extends Controller {
      show() {
        this.expiresIn("1h", { public: true });
        this.cookies.set("seen", "1");
        this.sendData("a,b", { filename: "report.csv" });
        throw new Error("late");
      }
    }
    const { headers } = await (await startApp({ routes: (r) => r.root(ReportsController, "show"), env })).fetch("/");
    const names = ["cache-control", "content-disposition", "set-cookie", "etag", "content-type"];
    expect(names.map((name) => headers.get(name))).toEqual(["no-store", null, null, null, "text/html; charset=utf-8"]);
  });

  it("takes the status of another library's error only when told to", async () => {
    class NoRow extends Error {}
    class RowsController extends Controller {
      show() {
        throw this.params.get("upstream") ? Object.assign(new Error("upstream"), { status: 401 }) : new NoRow();
      }
    }
    const { fetch } = await startApp({
      routes: (r) => r.root(RowsController, "show"),
      env,
      errorStatuses: { NoRow: "notFound" },
    });
    expect((await fetch("/")).status).toBe(404);
    expect((await fetch("/?upstream=1")).status).toBe(500);
  });
});

describe("the error reporter", () => {
  it("hears of server errors once, and not of a visitor's mistakes", async () => {
    const heard: unknown[] = [];
    const { fetch } = await startApp({
      routes,
      reportError: (error, { request, action, source }) =>
        void heard.push([error.message, request?.path, action, source]),
    });
    for (const path of ["/missing", "/strict", "/fail"]) await fetch(path);
    expect(heard).toEqual([["the <vault> code is 1234", "/fail", "fail", "request"]]);
  });

  it.each([
    () => {
      throw new Error("reporter is down");
    },
    () => Promise.reject(new Error("reporter is down")),
  ])("may fail without harm", async (reportError) => {
    const { fetch, logs } = await startApp({ routes, reportError });
    expect((await fetch("/fail")).status).toBe(500);
    expect(logs.filter((line) => line.err?.message === "reporter is down")).toHaveLength(1);
  });
});

describe("in development", () => {
  const env = "development";

  it("shows the source, the stack, the cause and the filtered params", async () => {
    const { fetch } = await startApp({ routes, env });
    const page = await (await fetch("/fail?user[password]=hunter2&q=<b>")).text();
    expect(page).toContain("the &lt;vault&gt; code is 1234");
    expect(page).toMatch(/<mark><i>\d+<\/i> {4}throw new Error/);
    expect(page).toContain("PagesController.fail");
    expect(page).toMatch(/Caused by.*RangeError.*no such dial/s);
    expect(page).toContain("[FILTERED]");
    expect(page).not.toMatch(/hunter2|<b>/);
  });

  it("shows a template's line and the chain that rendered it", async () => {
    const files = {
      "app/views/pages/page.html.ets": `<h1>Hi</h1>\n<%= render("row") %>`,
      "app/views/pages/_row.html.ets": "one\ntwo\n<%= this.post.title %>",
    };
    const page = await (await (await startApp({ routes, env, files })).fetch("/page")).text();
    expect(page).toContain("<mark><i>3</i>&lt;%= this.post.title %&gt;</mark>");
    expect(page).toMatch(/rendered from<\/span> app\/views\/pages\/page\.html\.ets:2/);
  });

  it("does not let a message choose a file to show", async () => {
    class QuotesController extends Controller {
      show() {
        throw new Error(`No such quote: ${this.params.get("id")}`);
      }
    }
    const { fetch, root } = await startApp({
      routes: (r) => r.root(QuotesController, "show"),
      env,
      files: { "a.txt": "private" + "-text" },
    });
    const page = await (await fetch(`/?id=${encodeURIComponent(`\n    at f (${root}/a.txt:1:1)`)}`)).text();
    expect(page).not.toContain("private-text");
  });

  it("lists the routes when none matches", async () => {
    const page = await (await (await startApp({ routes, env })).fetch("/helo")).text();
    expect(page).toContain("No route matches GET /helo");
    expect(page).toContain("<td>helloPath</td><td>any</td><td>/hello(.:format)</td><td>pages#hello</td>");
  });

  it("explains in JSON too", async () => {
    const response = await (await startApp({ routes, env })).fetch("/fail.json");
    expect(await response.json()).toMatchObject({
      status: 500,
      exception: "Error",
      message: "the <vault> code is 1234",
    });
  });
});
