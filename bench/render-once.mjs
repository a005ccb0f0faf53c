// Prints what rendering costs in this process, over the hand-written page.
import { createViews } from "millrace";
import { data, handWritten } from "./data.mjs";
import { cpuTime, interleave, median, ratios } from "./report.mjs";

const views = createViews({ paths: new URL("views", import.meta.url) });
const render = () => views.render({ template: "posts/index", layout: "application" }, { assigns: data });
const measures = {
  byHand: () => cpuTime(async () => Buffer.from(await handWritten(data)), 400),
  millrace: () => cpuTime(async () => Buffer.from(await render()), 400),
};
await interleave(20, measures);
const { millrace, byHand } = await interleave(41, measures);
console.log(String(median(ratios(millrace, byHand))));
