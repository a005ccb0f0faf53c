import { pathToFileURL } from "node:url";
import { Controller, createApp, defineRoutes } from "millrace";
import { createTestClient } from "millrace/testing";
import { afterEach, describe, expect, it, vi } from "vitest";
import { startApp, TEST_SECRET } from "../support/app.js";
import { folderWith } from "../support/folder.js";
import { PagesController, pageRoutes } from "./fixtures/pages-controller.js";

const routes = defineRoutes(pageRoutes);

afterEach(() => vi.unstubAllEnvs());

describe("options", () => {
  it.each([
    [{ midleware: [] }, /createApp has no option "midleware"\. Did you mean "middleware"\?/],
    [{ timeouts: { header: "1s" } }, /timeouts has no option "header"\. Did you mean "headers"\?/],
    [{ timeouts: { send: 5 } }, /timeouts\.send must be a duration/],
    [{ logger: { levle: "info" } }, /Did you mean "level"\?/],
    [{ logger: { level: "loud" } }, /"loud" is not a log level/],
    [{ env: "prodution" }, /Did you mean "production"\?/],
    [{ routes: undefined }, /routes must be the result of defineRoutes/],
    [{ root: "/no/such/folder" }, /root must be a folder that exists/],
    [{ middleware: [1] }, /middleware\[0\] must be a function/],
    [{ middleware: [(_a, _b, _c, _d) => {}] }, /reportError/],
    [{ hosts: "example.com" }, /hosts must be a list/],
    [{ forceSsl: { hst: false } }, /Did you mean "hsts"\?/],
    [{ defaultHeaders: { "bad name": "x" } }, /defaultHeaders/],
    [{ assets: { packages: ["not-installed"] } }, /npm install not-installed/],
    [{ healthCheck: "up" }, /healthCheck must be a path/],
    [{ views: { pahts: [] } }, /Did you mean "paths"\?/],
    [{ session: { kye: "a" } }, /Did you mean "key"\?/],
    [{ limits: { bdy: 1 } }, /limits has no option "bdy"/],
    [{ streaming: { pading: 1 } }, /Did you mean "padding"\?/],
    [{ caching: { stor: 1 } }, /Did you mean "store"\?/],
  ])("refuses %o", (options, message) => {
    expect(() => createApp({ routes, env: "test", ...options } as any)).toThrow(message);
  });

  it("does not take an unknown NODE_ENV for development", () => {
    vi.stubEnv("NODE_ENV", "staging");
    expect(() => createApp({ routes })).toThrow(/NODE_ENV must be .* not "staging"/);
  });

  it("checks the names in macros at boot", () => {
    class BrokenController extends Controller {
      static {
        this.beforeAction("requireLogn");
      }
      index() {}
      protected requireLogin() {}
    }
    const broken = defineRoutes((r) => r.root(BrokenController, "index"));
    expect(() => createApp({ routes: broken, env: "test" })).toThrow(/Did you mean "requireLogin"/);
  });
});

describe("secrets", () => {
  it.each([undefined, "short"])("refuses to start production with the secret %s", (secret) => {
    vi.stubEnv("SECRET_KEY_BASE", secret);
    expect(() => createApp({ routes, env: "production", logger: false })).toThrow(/SECRET_KEY_BASE/);
  });

  it("keeps a development session across a restart", async () => {
    vi.stubEnv("SECRET_KEY_BASE", undefined);
    class VisitsController extends Controller {
      count() {
        this.session.set("visits", Number(this.session.get("visits") ?? 0) + 1);
        this.head(204);
      }
    }
    const options = { root: folderWith(), routes: defineRoutes((r) => r.root(VisitsController, "count")) };
    const boot = () => createTestClient(createApp({ ...options, env: "development", logger: false }));
    const cookie = (await boot().get("/")).headers.get("set-cookie")!.split(";")[0]!;
    expect((await boot().get("/", { headers: { cookie } })).session).toEqual({ visits: 2 });
  });
});

describe("defaults from root", () => {
  it("finds views, locales and assets, in a folder with a space in its name", async () => {
    const folder = folderWith({
      "my app/app/views/pages/page.html.ets": `<%= t("greeting") %> <%= assetPath("site.css") %>`,
      "my app/config/locales/en.yml": "en:\n  greeting: Welcome\n",
      "my app/app/assets/site.css": "a{}",
    });
    const root = pathToFileURL(`${folder}/my app/`);
    const app = createApp({ root, routes, env: "production", secret: TEST_SECRET, logger: false });
    expect((await createTestClient(app).get("/page")).text).toBe("Welcome /assets/site.css");
  });
});

describe("extending an app", () => {
  it("adds MIME types and renderers to that app alone", async () => {
    class NotesController extends Controller {
      show() {
        return this.respondTo((format) => format.on("note", () => this.render({ note: "hi" } as any)));
      }
    }
    const options = {
      routes: defineRoutes((r) => r.get("/notes", NotesController, "show")),
      renderers: { note: (value: unknown) => `note: ${value}` },
    };
    const { fetch } = await startApp({ ...options, mimeTypes: { note: "text/x-note" } });
    const response = await fetch("/notes", { headers: { accept: "text/x-note" } });
    expect(await response.text()).toBe("note: hi");
    expect(response.headers.get("content-type")).toContain("text/x-note");
    expect((await (await startApp(options)).fetch("/notes.note")).ok).toBe(false);
  });

  it("renders outside a request", async () => {
    const { app } = await startApp({
      routes,
      templates: { "pages/mail.html.ets": "<%= this.name %>, see <%= helloUrl() %>" },
    });
    const context = { controller: PagesController, assigns: { name: "<Ann>" }, host: "example.com" };
    expect(await app.render({ template: "pages/mail" }, context)).toBe("&lt;Ann&gt;, see http://example.com/hello");
  });
});
