// Prints what rendering costs in this process, over the hand-written page: at first, and once V8 has optimized it.
import { createViews } from "millrace";
import { data, handWritten } from "./data.mjs";
import { cpuTime, interleave, median, ratios } from "./report.mjs";

const views = createViews({ paths: new URL("views", import.meta.url) });
const render = () => views.render({ template: "posts/index", layout: "application" }, { assigns: data });
const measures = {
  byHand: () => cpuTime(async () => Buffer.from(await handWritten(data)), 100),
  millrace: () => cpuTime(async () => Buffer.from(await render()), 100),
};
const total = (values) => values.reduce((sum, value) => sum + value);

const first = await interleave(15, measures);
await interleave(85, measures);
const later = await interleave(101, measures);
const cold = total(first.millrace) / total(first.byHand);
console.log(JSON.stringify({ cold, warm: median(ratios(later.millrace, later.byHand)) }));
