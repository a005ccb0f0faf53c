// One broadcast to many pages. The server is this process; the pages are plain sockets in another.
import { fork } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { printTable, spread } from "./report.mjs";

const CONNECTIONS = 5000;
const ROUNDS = 9;

async function pages({ port, token }) {
  let heard = 0;
  const open = () =>
    new Promise((opened, reject) => {
      const socket = connect(port, "127.0.0.1").on("error", reject);
      socket.write(`GET /millrace/live?tokens=${token} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
      socket.on("data", (bytes) => {
        opened();
        if (bytes.includes("</turbo-stream>") && ++heard % CONNECTIONS === 0) process.send("all have it");
      });
    });
  for (let count = 0; count < CONNECTIONS; count += 250) await Promise.all(Array.from({ length: 250 }, open));
  process.send("connected");
}

async function server() {
  const { Controller, createApp, defineRoutes, record } = await import("millrace");
  const { createLive } = await import("millrace/live");
  const live = createLive();
  class PostsController extends Controller {
    show() {}
  }
  const templates = {
    "posts/show.html.ets": '<%= turboStreamFrom("comments") %>',
    "comments/_comment.html.ets": '<p id="<%= domId(comment) %>"><%= comment.body %></p>',
  };
  const routes = defineRoutes((r) => r.root(PostsController, "show"));
  const app = createApp({ routes, secret: "b".repeat(64), logger: false, views: { templates }, services: [live] });
  const { url } = await app.listen({ port: 0, host: "127.0.0.1" });
  const [, token] = /token="(.+?)"/.exec(await (await fetch(url)).text());
  const memory = () => {
    globalThis.gc();
    return process.memoryUsage();
  };

  const before = memory();
  const child = fork(import.meta.filename, ["pages"]);
  child.send({ port: Number(new URL(url).port), token });
  await once(child, "message");
  const after = memory();
  const [elapsed, cpu] = [[], []];
  for (let id = 0; id < ROUNDS; id++) {
    const [startedAt, usage, arrived] = [performance.now(), process.cpuUsage(), once(child, "message")];
    await live.broadcastAppendTo("comments", { partial: record("Comment", { id, body: "A comment. ".repeat(30) }) });
    await arrived;
    const { user, system } = process.cpuUsage(usage);
    elapsed.push(performance.now() - startedAt);
    cpu.push((user + system) / CONNECTIONS);
  }
  const each = (kind) => `${((after[kind] - before[kind]) / CONNECTIONS / 1000).toFixed(1)} KB`;
  printTable(`One broadcast to ${CONNECTIONS} connections`, [
    ["Until the last has it", `${spread(elapsed)} ms`],
    ["The server's CPU time for each", `${spread(cpu, 1)} µs`],
    ["Heap for each; resident memory for each", `${each("heapUsed")}; ${each("rss")}`],
  ]);
  await app.close();
  child.kill();
}

if (process.argv[2] === "pages") process.once("message", pages);
else await server();
