// An app that uses only what the release had: how soon it answers and what memory it holds, then and now.
import { PROJECT, RELEASE } from "./baseline.mjs";
import { startServer, visit } from "./load.mjs";
import { interleave, printTable, printTarget, ratios, spread } from "./report.mjs";

const ROUNDS = 21;
const { BASELINE } = process.env;
if (!BASELINE) process.exit();

const FIGURES = {
  listening: "Listening, ms",
  cpu: "CPU time to the third page, ms",
  resident: "Resident then, MB",
  heap: "Live heap then, MB",
};

async function start(build) {
  const startedAt = performance.now();
  const server = await startServer("app.mjs", [build, "logged"], { execArgv: ["--expose-gc"] });
  const listening = performance.now() - startedAt;
  for (const path of ["/posts", "/form", "/sign-in"]) await visit(server.url + path);
  const cpu = (await server.cpuTime()) / 1000;
  const memory = await server.memory();
  server.stop();
  return { listening, cpu, ...memory };
}

const runs = await interleave(ROUNDS, { before: () => start(BASELINE), now: () => start(PROJECT) });
const rows = Object.entries(FIGURES).map(([key, name]) => [
  name,
  ...[runs.before, runs.now].map((each) => each.map((run) => run[key])),
]);
printTable(`Starting an app with no records, jobs, mail, attachments or live updates, ${ROUNDS} times`, [
  ["", RELEASE, "Now"],
  ...rows.map(([name, before, now]) => [name, spread(before, 1), spread(now, 1)]),
]);
console.log();
for (const [name, before, now] of rows) printTarget(`${name}, over ${RELEASE}`, ratios(now, before), { most: 1 });
