import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Eta } from "eta";
import { createViews, defineRoutes, record } from "millrace";
import pug from "pug";
import { data, handWritten } from "./data.mjs";
import { assertSameDocument } from "./documents.mjs";
import { markoPage } from "./peers/marko.mjs";
import { cpuTime, interleave, median, printFigure, printTable, printTarget, ratios, spread } from "./report.mjs";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const views = createViews({
  paths: at("views"),
  routes: defineRoutes((r) => r.resources("posts", class PostsController {})),
});
const assigns = { ...data, records: data.posts.map((post) => record("Post", post)) };
const pugPage = pug.compileFile(at("peers/index.pug"), { compileDebug: false });
const eta = new Eta({ views: at("peers"), cache: true });

const ENGINES = {
  "Hand-written": () => handWritten(data),
  Millrace: () => views.render({ template: "posts/index", layout: "application" }, { assigns }),
  "Millrace with helpers": () => views.render({ template: "posts/helped", layout: "application" }, { assigns }),
  Pug: () => pugPage(data),
  "Marko 6": () => markoPage(data),
  Eta: () => eta.render("index", data),
};

const measures = {};
for (const [name, render] of Object.entries(ENGINES)) {
  assertSameDocument(name, await render(), handWritten(data));
  measures[name] = () => cpuTime(async () => Buffer.from(await render()), name === "Eta" ? 200 : 1000);
}
await interleave(3, measures);
const times = await interleave(21, measures);
const over = (name, other) => ratios(times[name], times[other]);

printTable("Rendering the page to a Buffer, in 21 rounds", [
  ["", "CPU µs", "× hand-written"],
  ...Object.keys(ENGINES).map((name) => [name, spread(times[name], 1), spread(over(name, "Hand-written"), 2)]),
]);
console.log();
for (const peer of ["Pug", "Marko 6"]) printTarget(`Millrace over ${peer}`, over("Millrace", peer), { most: 1 });
printTarget("With helpers over plain", over("Millrace with helpers", "Millrace"), { most: 2 });

const processes = Array.from({ length: 10 }, () => JSON.parse(execFileSync(process.execPath, [at("render-once.mjs")])));
const [cold, fresh] = ["cold", "warm"].map((stage) => processes.map((each) => each[stage]));
console.log(`\n  Over hand-written, in ten fresh processes: ${fresh.map((ratio) => ratio.toFixed(2)).join(" ")}`);
printFigure("Their first 1,500 renders, with the time to compile", cold);
printTarget("Millrace over hand-written, after 10,000", fresh, { most: 1.15 });
printTarget("The slowest of them over their median", [Math.max(...fresh) / median(fresh)], { most: 1.1 });
