import { Controller, createApp, createViews, defineRoutes, Params } from "millrace";
import { data, postsOf } from "./data.mjs";
import { interleave, median, printTable, ratios, spread } from "./report.mjs";

class PagesController extends Controller {
  static {
    this.skipForgeryProtection();
  }

  create() {
    this.render({ plain: this.params.keys().length });
  }
}

const range = (length) => Array.from({ length }, (_, index) => index);
const appWith = (draw) => createApp({ env: "test", routes: defineRoutes(draw), limits: { parameterCount: 100_000 } });
const views = createViews({ paths: new URL("views", import.meta.url) });
const echo = appWith((r) => r.post("/", PagesController, "create"));
const { url } = await echo.listen({ port: 0, host: "127.0.0.1" });

async function post(type, body) {
  const response = await fetch(url, { method: "POST", body, headers: { "content-type": `application/${type}` } });
  return response.ok ? response.text() : Promise.reject(new Error(`The request failed: ${response.status}`));
}

async function renderAll(templates) {
  const fresh = createViews({ templates });
  for (const name of Object.keys(templates)) await fresh.render({ template: name.split(".")[0] });
  return fresh;
}

/** A name, the smaller size, and a function of the size that gives the work. What the work gives is kept, to be weighed. */
const WORK = {
  Rows: [
    2000,
    (size, posts = postsOf(size)) =>
      async () =>
        Buffer.from(await views.render({ template: "posts/index" }, { assigns: { ...data, posts } })).toString(),
  ],
  "Form params": [
    4000,
    (
      size,
      body = range(size)
        .map((n) => `f[][a${n % 5}]=${n}`)
        .join("&"),
    ) =>
      () =>
        post("x-www-form-urlencoded", body),
  ],
  "JSON params": [
    4000,
    (size, body = JSON.stringify({ rows: range(size).map((id) => ({ id })) })) =>
      () =>
        post("json", body),
  ],
  "Permitted params": [
    4000,
    (size, rows = range(size).map((id) => ({ id: `${id}` }))) =>
      () =>
        new Params({ rows }).expect({ rows: [["id"]] }),
  ],
  "Resources drawn": [
    50,
    (size) => () => appWith((r) => range(size).map((n) => r.resources(`item${n}s`, PagesController))),
  ],
  "Templates compiled": [
    100,
    (size) => () =>
      renderAll(Object.fromEntries(range(size).map((n) => [`pages/p${n}.html.ets`, `<p><%= ${n} %></p>`]))),
  ],
  "Tags in one template": [
    500,
    (size) => () => renderAll({ "pages/p.html.ets": "<% if (this) { %><p><%= 1 %></p><% } %>".repeat(size) }),
  ],
  "Parts of a cache key": [
    10_000,
    (size, key = range(size).map((id) => ({ id }))) =>
      () =>
        echo.cacheStore.read(key),
  ],
};

function liveHeap() {
  for (let count = 0; count < 2; count++) globalThis.gc();
  return process.memoryUsage().heapUsed;
}

async function measure(work) {
  const [heap, start] = [liveHeap(), performance.now()];
  const kept = await work();
  const milliseconds = performance.now() - start;
  const bytes = liveHeap() - heap;
  return { milliseconds, bytes: typeof kept === "object" ? bytes : undefined };
}

const rows = [];
for (const [name, [size, workFor]] of Object.entries(WORK)) {
  const [small, large] = [workFor(size), workFor(size * 10)];
  await large();
  // Ten small jobs, all kept, make as much garbage as one large job, so the collector treats both alike.
  const tenSmall = async () => {
    const kept = [];
    while (kept.length < 10) kept.push(await small());
    return typeof kept[0] === "object" ? kept : kept[0];
  };
  const results = await interleave(7, { small: () => measure(tenSmall), large: () => measure(large) });
  const growth = (field) =>
    ratios(...["large", "small"].map((each) => results[each].map((result) => result[field]))).map(
      (ratio) => ratio * 10,
    );
  rows.push([
    name,
    `${size} → ${size * 10}`,
    spread(growth("milliseconds"), 1),
    Number.isNaN(median(growth("bytes"))) ? "" : spread(growth("bytes"), 1),
  ]);
}
printTable("Ten times the work", [["", "size", "× time", "× memory kept"], ...rows]);
await echo.close();
