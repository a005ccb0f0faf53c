// Builds the demo and serves it as production would, on loopback.
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

function run(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

process.chdir(at("apps/demo"));
if (!existsSync(".env")) writeFileSync(".env", `SECRET_KEY_BASE=${randomBytes(32).toString("hex")}\n`, { mode: 0o600 });
run(at("bin/millrace.js"), "build");
process.env.NODE_ENV = "production";
process.env.HOST ||= "127.0.0.1";
run("dist/db/migrate.js");

const { millrace } = await import("@millrace/cli");
await millrace(["start", ...process.argv.slice(2)]);
