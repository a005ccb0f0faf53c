// Serves the page with the peer that the first argument names. A second, "logged", turns its request log on.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { announce } from "../announce.mjs";
import { data, handWritten } from "../data.mjs";

const HTML = "text/html; charset=utf-8";

async function bare(bodyFor) {
  const server = createServer((_request, response) => {
    const body = bodyFor();
    response.writeHead(200, { "content-type": HTML, "content-length": body.length }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

async function inFastify(setUp) {
  const app = (await import("fastify")).default({ logger: process.argv[3] === "logged" });
  await setUp(app);
  return app.listen({ port: 0, host: "127.0.0.1" });
}

/** Each engine's page as a function, compiled once. That is faster than any of Fastify's view plugins. */
const ENGINES = {
  pug: async () => (await import("pug")).compileFile(`${import.meta.dirname}/index.pug`, { compileDebug: false }),
  marko: async () => (await import("./marko.mjs")).markoPage,
};

const withEngine = (engine) =>
  inFastify(async (app) => {
    const page = await ENGINES[engine]();
    app.get("/posts", (_request, reply) => void reply.type(HTML).send(page(data)));
  });

const withSession = () =>
  inFastify(async (app) => {
    const page = await ENGINES.pug();
    await app.register(import("@fastify/secure-session"), { key: randomBytes(32) });
    const returning = ({ session }, reply) => {
      reply.type(HTML).send(page({ title: data.title, user: session.get("user"), posts: data.posts }));
    };
    app.get("/sign-in", ({ session }, reply) => {
      session.set("user", data.user);
      reply.send();
    });
    app.get("/returning", returning);
    app.get("/writing", (request, reply) => {
      request.session.set("seenAt", performance.now());
      returning(request, reply);
    });
  });

const constant = Buffer.from(handWritten(data));
const SERVERS = {
  bare: () => bare(() => Buffer.from(handWritten(data))),
  constant: () => bare(() => constant),
  pug: () => withEngine("pug"),
  marko: () => withEngine("marko"),
  session: withSession,
};

announce(await SERVERS[process.argv[2]]());
