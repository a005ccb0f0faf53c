import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { freePort } from "./ports.js";
import { findProgram } from "./programs.js";

export const initdbPath = findProgram("initdb");

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" })));
  return { uid: uid!, gid: gid! };
}

export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), "millrace-postgres-"));
  const user = { ...account(), cwd: folder };
  if (user.uid !== undefined) chownSync(folder, user.uid, user.gid);
  execFileSync(initdbPath!, ["-D", folder, "-U", "app", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"], {
    ...user,
    stdio: "pipe",
  });
  const port = await freePort();
  const args = ["-D", folder, "-p", String(port), "-h", "127.0.0.1", "-k", folder, "-F"];
  const child = spawn(join(dirname(initdbPath!), "postgres"), args, { ...user, stdio: ["ignore", "ignore", "pipe"] });
  const exited = once(child, "close");
  let log = "";
  await new Promise((ready, failed) => {
    child.stderr.on("data", (text) => {
      log += text;
      if (log.includes("ready to accept connections")) ready(undefined);
    });
    exited.then(() => failed(new Error(log)));
  });
  return {
    urlFor: (database: string) => `postgres://app@127.0.0.1:${port}/${database}`,
    async stop() {
      child.kill("SIGINT");
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
