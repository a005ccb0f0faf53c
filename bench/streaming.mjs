import { once } from "node:events";
import { get } from "node:http";
import { setTimeout as delay } from "node:timers/promises";
import { Controller, createApp, defineRoutes } from "millrace";
import { printTarget } from "./report.mjs";

const ROWS = 1_000_000;

class ApplicationController extends Controller {}

class PagesController extends ApplicationController {
  static {
    this.stream();
  }

  delay = delay;

  panels() {}

  async *rows() {
    for (let id = 1; id <= ROWS; id++) yield { id };
  }

  table() {}

  download() {
    const text = async (_response, output) => {
      for (let id = 1; id <= ROWS; id++) {
        output.write(`${String(id).padEnd(179, ".")}\n`);
        if (id % 1000 === 0) await output.flush();
      }
    };
    this.render({ text });
  }
}

const app = createApp({
  env: "production",
  secret: "0123456789abcdef".repeat(4),
  logger: false,
  routes: defineRoutes((r) =>
    ["panels", "table", "download"].map((action) => r.get(`/${action}`, PagesController, action)),
  ),
  views: {
    templates: {
      "layouts/application.html.ets": "<html><head></head><body><%= yield %></body></html>",
      "pages/panels.html.ets": '<%= render("panel") %>'.repeat(4),
      "pages/_panel.html.ets": "<% await this.delay(200) %><p>done</p>",
      "pages/table.html.ets": '<table><%= render({ partial: "row", collection: this.rows() }) %></table>',
      "pages/_row.html.ets": "<tr><td><%= row.id %></td><td>A row of a very long report</td></tr>\n",
    },
  },
});
const { url } = await app.listen({ port: 0, host: "127.0.0.1" });

async function timePanels() {
  const start = performance.now();
  const [response] = await once(get(`${url}/panels`), "response");
  const firstByte = performance.now() - start;
  const body = String(Buffer.concat(await response.toArray()));
  if (body.split("done").length !== 5) throw new Error(`The page lacks a panel: ${body}`);
  return { firstByte, total: performance.now() - start };
}

function liveHeap() {
  globalThis.gc();
  return process.memoryUsage().heapUsed / 1e6;
}

/** The client rests after each megabyte, for longer than the server needs to make one. */
async function growthForSlowClient(path) {
  const before = liveHeap();
  const [response] = await once(get(url + path), "response");
  let [peak, lines, sinceRest] = [before, 0, 0];
  for await (const chunk of response) {
    lines += chunk.toString("latin1").split("\n").length - 1;
    sinceRest += chunk.length;
    if (sinceRest < 1e6) continue;
    sinceRest = 0;
    await delay(100);
    peak = Math.max(peak, liveHeap());
  }
  if (lines !== ROWS) throw new Error(`${lines} rows arrived.`);
  return peak - before;
}

await timePanels();
const runs = [];
while (runs.length < 9) runs.push(await timePanels());
console.log("\nStreaming\n");
printTarget(
  "Four 200 ms partials, first byte (ms)",
  runs.map((run) => run.firstByte),
  { most: 10 },
  1,
);
printTarget(
  "Four 200 ms partials, whole page (ms)",
  runs.map((run) => run.total),
  { most: 230 },
  1,
);
printTarget(
  "A million rows to a slow client, growth of the live heap (MB)",
  [await growthForSlowClient("/table")],
  { most: 30 },
  1,
);
printTarget("180 MB from a text function, the same (MB)", [await growthForSlowClient("/download")], { most: 30 }, 1);
await app.close();
