import { PROJECT, RELEASE } from "./baseline.mjs";
import { data, handWritten } from "./data.mjs";
import { assertSameDocument } from "./documents.mjs";
import { COMPRESSED, compare, loadOn, startServer, visit } from "./load.mjs";
import { printFigure, printTarget, ratios } from "./report.mjs";

const { BASELINE, ONLY = "" } = process.env;
/** More than the app remembers, so that each is unsealed whenever its turn comes. */
const COLD_COOKIES = 20_000;

const signIn = async (url) => (await visit(`${url}/sign-in`)).cookie;

// Each kind of work checks the server's answer, and gives the requests that are then sent in turn.
const page = (path, visitors) => async (url) => {
  const cookies = visitors ? [] : [""];
  while (cookies.length < visitors) {
    cookies.push(...(await Promise.all(Array.from({ length: Math.min(50, visitors) }, () => signIn(url)))));
  }
  assertSameDocument(path, (await visit(url + path, { cookie: cookies.at(-1) })).body, handWritten(data));
  return cookies.map((cookie) => ({ path, cookie }));
};

const form = (isReturning) => async (url) => {
  const { body, cookie } = await visit(`${url}/form`);
  if (body.split('type="text"').length !== 21 || !body.includes("authenticity_token"))
    throw new Error(`The form lacks a field or its token:\n${body}`);
  return [{ path: "/form", cookie: isReturning ? cookie : "" }];
};

const redirect = (path, isSignedIn) => async (url) => {
  const post = { method: "POST", path, cookie: isSignedIn ? await signIn(url) : "" };
  const get = { path: "/saved", cookie: (await visit(url + path, post)).cookie };
  const user = path === "/save" ? data.user : "Post was updated.";
  assertSameDocument(path, (await visit(url + get.path, get)).body, handWritten({ ...data, user }));
  return [post, get];
};

const peer = (...args) => ["peers/server.mjs", args];
const millrace = (...args) => ["app.mjs", [PROJECT, ...args]];

/** Each case has its server, its work, and any headers beside a browser's usual ones. */
const GROUPS = {
  "The page": {
    "node:http, constant": [peer("constant"), page("/posts")],
    "node:http, hand-written": [peer("bare"), page("/posts")],
    "Fastify + Pug": [peer("pug"), page("/posts")],
    "Fastify + Marko 6": [peer("marko"), page("/posts")],
    Millrace: [millrace(), page("/posts")],
    "Millrace, logging on": [millrace("logged"), page("/posts")],
    "Millrace, streamed": [millrace(), page("/streamed")],
    "Millrace, action cache hit": [millrace(), page("/cached")],
    "Millrace, compressed": [millrace(), page("/posts"), COMPRESSED],
  },
  Sessions: {
    "Fastify + Pug, session read": [peer("session"), page("/returning", 1)],
    "Millrace, session read": [millrace(), page("/returning", 1)],
    "Millrace, never-seen session": [millrace(), page("/returning", COLD_COOKIES)],
    "Fastify + Pug, session write": [peer("session"), page("/writing", 1)],
    "Millrace, session write": [millrace(), page("/writing", 1)],
  },
  "A form of 20 fields": {
    "Millrace, form, first visit": [millrace(), form(false)],
    "Millrace, form": [millrace(), form(true)],
    ...(BASELINE && { [`${RELEASE}, form`]: [["app.mjs", [BASELINE]], form(true)] }),
  },
  "A redirect and the page after it": {
    "Millrace, redirect": [millrace(), redirect("/save", false)],
    "Millrace, redirect with a notice": [millrace(), redirect("/saveWithNotice", false)],
    "Millrace, signed in, redirect": [millrace(), redirect("/save", true)],
    "Millrace, signed in, redirect with a notice": [millrace(), redirect("/saveWithNotice", true)],
  },
};

/** How many requests the first serves for the CPU time of one of the second's, and the least that it should. */
const RATIOS = [
  ["Millrace", "Fastify + Pug", 1],
  ["Millrace", "Fastify + Marko 6", 1.15],
  ["Millrace", "node:http, hand-written", 0.85],
  ["Millrace, form, first visit", "Millrace, form", 0.8],
  ["Millrace, redirect with a notice", "Millrace, redirect", 0.8],
  ["Millrace, signed in, redirect with a notice", "Millrace, signed in, redirect", 0.8],
  ["Millrace, session write", "Fastify + Pug, session write", 0.55],
  ["Millrace, logging on", "Millrace", 0.9],
  ["Millrace, form", `${RELEASE}, form`, 1.5],
  ["Millrace, streamed", "Millrace", 0.85],
  ["Millrace, action cache hit", "node:http, constant", 0.7],
  ["Millrace, session read", "Fastify + Pug, session read"],
];

for (const [title, cases] of Object.entries(GROUPS)) {
  const servers = [];
  const loads = {};
  for (const [name, [program, work, headers]] of Object.entries(cases)) {
    if (!new RegExp(ONLY).test(name)) continue;
    const server = await startServer(...program);
    servers.push(server);
    loads[name] = loadOn(server, await work(server.url), headers);
  }
  if (servers.length === 0) continue;
  const times = await compare(title, loads);
  for (const [name, other, least] of RATIOS) {
    if (!times[name] || !times[other]) continue;
    const [label, speeds] = [`${name} over ${other}`, ratios(times[other], times[name])];
    if (least) printTarget(label, speeds, { least });
    else printFigure(label, speeds);
  }
  for (const server of servers) server.stop();
}
