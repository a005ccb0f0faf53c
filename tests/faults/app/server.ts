// A production app for the fault tests, set up from the environment.
import { readdirSync } from "node:fs";
import { setImmediate as turn } from "node:timers/promises";
import { Controller, createApp, defineRoutes, fileCacheStore } from "millrace";
import { redisCacheStore, redisSessionStore } from "millrace/redis";
import pg from "pg";

const { REDIS_URL, DATABASE_URL, CACHE_FOLDER, UPLOAD_FOLDER } = process.env;
const pool = DATABASE_URL ? new pg.Pool({ connectionString: DATABASE_URL }) : undefined;
let runs = 0;

class ApplicationController extends Controller {}

class PagesController extends ApplicationController {
  static {
    this.stream();
    this.cachesAction("view", { layout: false, query: false, expiresIn: "50ms" });
    this.cachesAction("own", { varyBy: ({ session }) => session.get("name") as string });
    this.cachesAction("common", { query: false, layout: true, cachePath: "http://app.example/common" });
    this.cachesPage("page");
  }

  turn = turn;

  signIn() {
    this.session.set("name", this.params.get("name"));
    this.redirectTo("/streamed", { notice: `hello ${this.params.get("name")}` });
  }
  streamed() {}
  view() {}
  own() {
    this.render("streamed", { layout: false });
  }
  deferred() {}
  hanging() {}
  accept() {
    this.render({ plain: this.session.get("name") as string });
  }
  common() {
    this.render({ plain: `${process.pid} ${++runs}` });
  }
  async expire() {
    await this.expireAction("http://app.example/common");
    this.head(204);
  }
  page() {
    this.render({ html: `${"x".repeat(300_000)}end` });
  }
  async entry() {
    const value = await this.cacheStore.fetch(this.params.getString("id"), () => `${"x".repeat(300_000)}end`);
    this.render({ plain: value });
  }
  async note() {
    await pool!.query("insert into notes values ($1)", [this.session.get("name")]);
    this.session.set("notes", Number(this.session.get("notes") ?? 0) + 1);
    this.render({ plain: this.session.get("notes") as number });
  }
  async usage() {
    for (let round = 0; round < 3; round++) await turn(globalThis.gc!());
    this.render({ json: { heap: process.memoryUsage().heapUsed, files: readdirSync("/dev/fd").length } });
  }
}

const FORM = `<%= formWith({ url: "/accept" }, () => { %><% }) %>`;

const app = createApp({
  env: "production",
  secret: "0123456789abcdef".repeat(4),
  logger: { level: "error" },
  uploadDirectory: UPLOAD_FOLDER,
  trustProxy: ["127.0.0.1"],
  session: REDIS_URL ? { store: redisSessionStore({ url: REDIS_URL }) } : {},
  caching: {
    store: REDIS_URL
      ? redisCacheStore({ url: REDIS_URL })
      : CACHE_FOLDER
        ? fileCacheStore({ directory: `${CACHE_FOLDER}/entries` })
        : undefined,
    pageCacheDirectory: `${CACHE_FOLDER ?? "tmp"}/pages`,
  },
  routes: defineRoutes((r) => {
    for (const action of ["streamed", "view", "own", "deferred", "hanging", "common", "usage"] as const)
      r.get(`/${action}`, PagesController, action);
    for (const action of ["signIn", "accept", "expire", "note"] as const) r.post(`/${action}`, PagesController, action);
    for (const action of ["page", "entry"] as const) r.get(`/${action}/:id`, PagesController, action);
  }),
  views: {
    templates: {
      "layouts/application.html.ets": `<html><body>[<%= session.get("name") %>][<%= notice %>]<%= yield %></body></html>`,
      "pages/streamed.html.ets": `<% await this.turn() %><%= render("name") %><% cache("form", () => { %>${FORM}<% }) %>`,
      "pages/view.html.ets": `<% await this.turn() %>${FORM}`,
      "pages/deferred.html.ets": `<%= render({ partial: "name", defer: true }) %>${FORM}`,
      "pages/hanging.html.ets": `<%= render("name") %><% cache(Math.random(), async () => { await new Promise(() => {}) }) %>`,
      "pages/_name.html.ets": `<% await this.turn() %>[<%= session.get("name") %>]`,
    },
  },
});

console.log("Listening on", (await app.listen()).url);
process.once("SIGTERM", () => app.close().then(() => process.exit(0)));
