import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "./ports.js";
import { findProgram } from "./programs.js";

export const nginxPath = findProgram("nginx");

function configuration(folder: string, http: string) {
  const temporaryPaths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${join(folder, name)};`,
  );
  return `
    daemon off;
    master_process off;
    pid ${join(folder, "nginx.pid")};
    error_log stderr;
    events {}
    http {
      access_log off;
      types { text/html html; text/css css; text/javascript js; application/json json; application/xml xml; }
      ${temporaryPaths.join("\n")}
      ${http}
    }`;
}

/**
 * Starts nginx on a free loopback port. `block` is the inside of a `server` block, without `listen`; or a function
 * that is given the address to listen on and returns the inside of the `http` block.
 */
export async function startNginx(block: string | ((address: string) => string)) {
  const folder = mkdtempSync(join(tmpdir(), "millrace-nginx-"));
  const port = await freePort();
  const address = `127.0.0.1:${port}`;
  const http = typeof block === "string" ? `server { listen ${address};\n${block}\n}` : block(address);
  writeFileSync(join(folder, "nginx.conf"), configuration(folder, http));

  const child = spawn(nginxPath!, ["-p", folder, "-c", "nginx.conf"], { stdio: ["ignore", "ignore", "pipe"] });
  const exited = once(child, "close");
  let errors = "";
  child.stderr.on("data", (chunk) => {
    errors += chunk;
  });

  async function stop() {
    child.kill();
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }

  // nginx writes its pid file once it is listening.
  while (!existsSync(join(folder, "nginx.pid"))) {
    if (child.exitCode !== null) {
      await stop();
      throw new Error(`nginx did not start:\n${errors}`);
    }
    await sleep(10);
  }
  return { url: `http://${address}`, port, stop, errors: () => errors };
}
