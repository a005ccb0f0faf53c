import { execFile, fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { data, handWritten } from "./data.mjs";
import { assertSameDocument } from "./documents.mjs";
import { interleave, printTable, printTarget, ratios, spread } from "./report.mjs";

if (spawnSync("wrk", ["--version"]).error) {
  console.log("\nThe HTTP figures need wrk, which is not installed.");
  process.exit();
}

const ROUNDS = Number(process.env.ROUNDS ?? 11);
/** More than the app remembers, so that each is unsealed whenever its turn comes. */
const COLD_COOKIES = 50_000;

/** A name, then the server's file and argument, the path, and how many visitors' cookies are sent in turn. */
const CASES = {
  "node:http, hand-written": ["peers/server.mjs", "bare", "/posts"],
  "node:http, constant": ["peers/server.mjs", "constant", "/posts"],
  "Fastify + Pug": ["peers/server.mjs", "pug", "/posts"],
  "Fastify + Marko": ["peers/server.mjs", "marko", "/posts"],
  "Fastify + Marko, session": ["peers/server.mjs", "marko-session", "/posts", 1],
  "Fastify + Marko, to a string": ["peers/server.mjs", "marko-string", "/posts"],
  "Fastify + Eta": ["peers/server.mjs", "eta", "/posts"],
  Millrace: ["app.mjs", "", "/posts"],
  "Millrace, session": ["app.mjs", "", "/returning", 1],
  "Millrace, streamed": ["app.mjs", "", "/streamed"],
  "Millrace, action cache hit": ["app.mjs", "", "/cached"],
  "Millrace, never-seen cookie": ["app.mjs", "", "/returning", COLD_COOKIES],
  "Millrace, session write": ["app.mjs", "", "/writing", 1],
  "Millrace, logging on": ["app.mjs", "logged", "/posts"],
  "Millrace, 20-field form": ["app.mjs", "", "/form", 1],
};

const folder = mkdtempSync(join(tmpdir(), "bench-"));
const children = [];

async function cookieFrom(url, cookie = "") {
  const response = await fetch(url, { headers: { cookie } });
  await response.arrayBuffer();
  return response.headers.get("set-cookie")?.split(";")[0] ?? cookie;
}

function cookieArguments(cookies) {
  if (cookies.length < 2) return cookies.flatMap((cookie) => ["-H", `Cookie: ${cookie}`]);
  const script = join(folder, "cookies.lua");
  writeFileSync(
    script,
    `local cookies, at = { ${cookies.map((cookie) => JSON.stringify(cookie))} }, 0
    function init(args) at = tonumber(args[1]) end
    function request() at = at % #cookies + 1 return wrk.format(nil, nil, { Cookie = cookies[at] }) end`,
  );
  return ["-s", script];
}

async function prepare(name, [file, argument, path, visitors = 0]) {
  const child = fork(new URL(file, import.meta.url), [argument], { stdio: ["ignore", "ignore", "inherit", "ipc"] });
  children.push(child);
  const [{ url }] = await once(child, "message");
  const cookies = [];
  while (cookies.length < visitors) {
    cookies.push(
      ...(await Promise.all(Array.from({ length: Math.min(50, visitors) }, () => cookieFrom(`${url}/sign-in`)))),
    );
  }
  if (path === "/form") cookies[0] = await cookieFrom(url + path, cookies[0]);
  const body = await (await fetch(url + path, { headers: { cookie: cookies.at(-1) ?? "" } })).text();
  if (path !== "/form") assertSameDocument(name, body, handWritten(data));

  const args = ["-t1", "-c32", "-d2s", ...cookieArguments(cookies), url + path];
  let sent = 0;
  return async () => {
    // Each run goes on through the cookies from where the last one stopped.
    const { stdout } = await promisify(execFile)("wrk", [...args, "--", String(sent)]);
    sent += Number(/(\d+) requests in/.exec(stdout)[1]) + 100;
    if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`${name} failed under load:\n${stdout}`);
    return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
  };
}

try {
  const chosen = Object.entries(CASES).filter(([name]) => new RegExp(process.env.ONLY ?? "").test(name));
  const measures = {};
  for (const [name, setting] of chosen) measures[name] = await prepare(name, setting);
  await interleave(2, measures);
  const rates = await interleave(ROUNDS, measures);
  printTable(`The page over HTTP: one process, wrk -t1 -c32, ${ROUNDS} rounds of 2 s`, [
    ["", "requests/s"],
    ...chosen.map(([name]) => [name, spread(rates[name])]),
  ]);
  console.log();
  for (const [name, other, least] of [
    ["Millrace", "Fastify + Marko", 1.15],
    ["Millrace", "Fastify + Eta", 2],
    ["Millrace", "node:http, hand-written", 0.7],
    ["Millrace, session", "Fastify + Marko, session", 1],
    ["Millrace, streamed", "Millrace", 0.85],
    ["Millrace, action cache hit", "node:http, constant", 0.7],
  ]) {
    if (rates[name] && rates[other]) printTarget(`${name} over ${other}`, ratios(rates[name], rates[other]), { least });
  }
  if (rates.Millrace && rates["Fastify + Pug"])
    console.log(`         Millrace over Fastify + Pug: ${spread(ratios(rates.Millrace, rates["Fastify + Pug"]), 2)}`);
} finally {
  for (const child of children) child.kill();
  rmSync(folder, { recursive: true });
}
