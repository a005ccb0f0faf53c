// Runs the parts that the arguments name, or all of them, each in a process of its own.
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { buildBaseline } from "./baseline.mjs";

const PARTS = "render http generated release startup streaming scaling records live attachments editor".split(" ");
const BESIDE_BASELINE = ["http", "release"];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;

if (!chosen.every((part) => PARTS.includes(part))) {
  console.error(`Usage: npm run bench -- [${PARTS.join("] [")}]`);
  process.exit(1);
}
console.log(
  `Node ${process.version}, ${availableParallelism()} cores. Figures are medians, with the range of the rounds.`,
);
const env = { ...process.env, NODE_ENV: "production" };
if (chosen.some((part) => BESIDE_BASELINE.includes(part))) env.BASELINE ??= buildBaseline();
for (const part of chosen) {
  const options = { cwd: import.meta.dirname, stdio: "inherit", env };
  if (spawnSync(process.execPath, ["--expose-gc", `${part}.mjs`], options).status !== 0) process.exitCode = 1;
}
