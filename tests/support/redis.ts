import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "./ports.js";
import { findProgram } from "./programs.js";

/** For `describe.skipIf(!redisProgram)`. */
export const redisProgram = findProgram("redis-server");

export interface RedisServer {
  readonly url: string;
  readonly port: number;
  /** Shuts down, and keeps the data for the next `start`. */
  stop(): Promise<void>;
  /** Starts again on the same port. */
  start(): Promise<void>;
  restart(): Promise<void>;
  /** Keeps connections open but answers nothing until `resume`, like a server that hangs. */
  pause(): void;
  resume(): void;
  /** Stops for good and removes the data. */
  close(): Promise<void>;
}

function launch(port: number, folder: string, flags: string[]) {
  // Any save point makes Redis write its data when it is told to shut down.
  const options = ["--port", `${port}`, "--bind", "127.0.0.1", "--dir", folder, "--save", "3600", "1000000"];
  const child = spawn(redisProgram!, [...options, ...flags], { stdio: ["ignore", "pipe", "inherit"] });
  const killOrphan = () => child.kill("SIGKILL");
  process.once("exit", killOrphan);
  child.once("exit", () => process.off("exit", killOrphan));
  return new Promise<ChildProcess>((resolve, reject) => {
    let log = "";
    child.stdout.on("data", (chunk) => {
      log += chunk;
      if (log.includes("Ready to accept connections")) resolve(child);
    });
    child.once("error", reject);
    child.once("exit", () => reject(new Error(`redis-server did not start:\n${log}`)));
  });
}

/** Starts a real redis-server on a free loopback port. */
export async function startRedis(...flags: string[]): Promise<RedisServer> {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "millrace-redis-"));
  let child: ChildProcess | undefined;

  async function start() {
    child ??= await launch(port, folder, flags);
  }

  async function stop() {
    const running = child;
    child = undefined;
    if (!running || running.exitCode !== null || running.signalCode !== null) return;
    running.kill("SIGCONT");
    running.kill("SIGTERM");
    await once(running, "exit");
  }

  await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    port,
    start,
    stop,
    restart: () => stop().then(start),
    pause: () => void child?.kill("SIGSTOP"),
    resume: () => void child?.kill("SIGCONT"),
    close: () => stop().then(() => rmSync(folder, { recursive: true, force: true })),
  };
}
