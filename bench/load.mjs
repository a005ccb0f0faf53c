// Starts servers, and measures the CPU time that each spends on a browser's request.
import { execFile, fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { temporaryFolder } from "./baseline.mjs";
import { interleave, printTable, spread } from "./report.mjs";

export const BROWSER = {
  accept: "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8",
  "accept-language": "en-US,en;q=0.9",
  "user-agent": "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36",
  "sec-fetch-site": "same-origin",
};
export const COMPRESSED = { "accept-encoding": "gzip, deflate, br, zstd" };

const ROUNDS = Number(process.env.ROUNDS ?? 11);
const CONNECTIONS = 32;

if (spawnSync("wrk", ["--version"]).error) {
  console.log("\nThe HTTP figures need wrk, which is not installed.");
  process.exit();
}

const folder = temporaryFolder();
let scripts = 0;

/** Runs a file that calls `announce`. It ends with this process. */
export async function startServer(file, args = [], options = {}) {
  const stdio = ["ignore", "ignore", "inherit", "ipc"];
  const child = fork(new URL(file, import.meta.url), args, { stdio, execArgv: [], ...options });
  const fail = (code) => {
    throw new Error(`${file} ${args} ended with ${code}.`);
  };
  child.once("exit", fail);
  const [url] = await once(child, "message");
  const asking = (question) => async () => {
    child.send(question);
    return (await once(child, "message"))[0];
  };
  return {
    url,
    pid: child.pid,
    cpuTime: asking("cpuTime"),
    memory: asking("memory"),
    stop: () => child.off("exit", fail).kill(),
  };
}

/** Sends one request, and gives its body and the cookies that the visitor then has. */
export async function visit(url, { method, headers, cookie = "" } = {}) {
  const response = await fetch(url, { method, headers: { ...BROWSER, ...headers, cookie }, redirect: "manual" });
  if (response.status >= 400) throw new Error(`${url} answered ${response.status}.`);
  const pairs = [...cookie.split("; "), ...response.headers.getSetCookie().map((line) => line.split(";")[0])];
  const jar = new Map(pairs.map((pair) => [pair.split("=")[0], pair]));
  const kept = [...jar.values()].filter((pair) => /=./.test(pair));
  return { body: await response.text(), headers: response.headers, cookie: kept.join("; ") };
}

function scriptFor(requests) {
  const file = join(folder, `${scripts++}.lua`);
  const rows = requests.map(({ method = "GET", path, cookie = "" }) => `{ "${method}", "${path}", [[${cookie}]] }`);
  writeFileSync(
    file,
    `local requests, at = { ${rows} }, 0
    function init(args) at = tonumber(args[1]) end
    function request()
      at = at % #requests + 1
      local method, path, cookie = unpack(requests[at])
      wrk.headers.Cookie = cookie ~= "" and cookie or nil
      return wrk.format(method, path)
    end`,
  );
  return file;
}

/** Gives a function that runs one round, in which `requests` are sent in turn, and gives their number and CPU time. */
export function loadOn(server, requests, headers = {}) {
  const [{ path, cookie }] = requests;
  const isRepeated = requests.length === 1;
  const lines = Object.entries({ ...BROWSER, ...headers, ...(isRepeated && cookie && { cookie }) });
  const args = ["-t1", `-c${CONNECTIONS}`, "-d60s", "--timeout", "60s"];
  args.push(...lines.flatMap((line) => ["-H", line.join(": ")]), ...(isRepeated ? [] : ["-s", scriptFor(requests)]));
  let sent = 0;
  return async (milliseconds) => {
    const before = await server.cpuTime();
    const running = promisify(execFile)("wrk", [...args, server.url + path, "--", String(sent)]);
    // wrk counts in whole seconds, and short rounds interleave better.
    let spent = 0;
    while (spent < milliseconds * 1000 && running.child.exitCode === null) {
      await delay(100);
      spent = (await server.cpuTime()) - before;
    }
    running.child.kill("SIGINT");
    const { stdout } = await running;
    if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`${path} failed under load:\n${stdout}`);
    const count = Number(/(\d+) requests in/.exec(stdout)[1]);
    sent += count + 2 * CONNECTIONS;
    return { count, microseconds: (await server.cpuTime()) - before };
  };
}

/** Warms each load up with `warmUp` requests, then prints their table, and gives each one's µs for a request. */
export async function compare(title, loads, { warmUp = 15_000, roundMs = 300 } = {}) {
  const measures = {};
  for (const [name, load] of Object.entries(loads)) {
    for (let served = 0; served < warmUp; ) served += (await load(roundMs)).count;
    measures[name] = () => load(roundMs).then(({ count, microseconds }) => microseconds / count);
  }
  // V8 shrinks the heap of a server that has waited for the others.
  await interleave(2, measures);
  const times = await interleave(ROUNDS, measures);
  printTable(`${title}: one process, wrk -t1 -c${CONNECTIONS}, ${ROUNDS} rounds`, [
    ["", "the server's CPU µs for a request"],
    ...Object.entries(times).map(([name, values]) => [name, spread(values, 1)]),
  ]);
  console.log();
  return times;
}
