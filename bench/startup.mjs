import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { interleave, median, printTarget, spread } from "./report.mjs";

const cwd = fileURLToPath(new URL("../apps/demo", import.meta.url));
const MILLRACE = "../../bin/millrace.js";
const env = { ...process.env, PORT: "0", HOST: "127.0.0.1", SECRET_KEY_BASE: "0123456789abcdef".repeat(4) };

for (const args of [[MILLRACE, "build"], ["dist/db/migrate.js"]]) execFileSync(process.execPath, args, { cwd, env });

async function untilFirstLine(args, use = () => {}) {
  const start = performance.now();
  const child = spawn(process.execPath, args, { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const [line] = await once(child.stdout, "data");
  const milliseconds = performance.now() - start;
  const result = await use(String(line).trim().split(" ").at(-1), child.pid);
  child.kill();
  await exited;
  return { milliseconds, ...result };
}

async function residentAfterVisit(url, pid) {
  const resident = () =>
    (Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "utf8" })) * 1024) / 1e6;
  const ready = resident();
  for (const path of ["/", "/posts/1", "/archive", "/session/new"]) {
    if (!(await (await fetch(url + path)).text()).includes("The Sluice")) throw new Error(`The demo's ${path} failed.`);
  }
  return { ready, visited: resident() };
}

const { empty, demo } = await interleave(9, {
  empty: () => untilFirstLine(["-p", "0"]),
  demo: () => untilFirstLine([MILLRACE, "start"], residentAfterVisit),
});
const emptyTimes = empty.map((run) => run.milliseconds);
console.log(`\nThe demo in production. An empty Node starts in ${spread(emptyTimes)} ms.\n`);
printTarget(
  "Listening (ms)",
  demo.map((run) => run.milliseconds),
  { most: 4 * median(emptyTimes) + 200 },
  0,
);
printTarget(
  "Resident when listening (MB)",
  demo.map((run) => run.ready),
  { most: 100 },
  0,
);
printTarget(
  "Resident after four pages (MB)",
  demo.map((run) => run.visited),
  { most: 100 },
  0,
);
