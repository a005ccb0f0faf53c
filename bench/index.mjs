// Runs the parts that the arguments name, or all of them, each in a process of its own.
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";

const PARTS = ["render", "http", "streaming", "scaling", "records", "attachments", "startup"];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;

if (!chosen.every((part) => PARTS.includes(part))) {
  console.error(`Usage: npm run bench -- [${PARTS.join("] [")}]`);
  process.exit(1);
}
console.log(
  `Node ${process.version}, ${availableParallelism()} cores. Figures are medians, with the range of the rounds.`,
);
for (const part of chosen) {
  const options = { cwd: import.meta.dirname, stdio: "inherit", env: { ...process.env, NODE_ENV: "production" } };
  if (spawnSync(process.execPath, ["--expose-gc", `${part}.mjs`], options).status !== 0) process.exitCode = 1;
}
