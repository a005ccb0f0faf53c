// Serves the page with the peer that the first argument names.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { data, handWritten } from "../data.mjs";

const HEADERS = { "content-type": "text/html; charset=utf-8" };

async function bare(bodyFor) {
  const server = createServer((_request, response) => {
    const body = bodyFor();
    response.writeHead(200, { ...HEADERS, "content-length": body.length }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

async function inFastify(setUp) {
  const app = (await import("fastify")).default();
  await setUp(app);
  return app.listen({ port: 0, host: "127.0.0.1" });
}

const withView = (engine, page, options) =>
  inFastify(async (app) => {
    await app.register(import("@fastify/view"), { engine, root: import.meta.dirname, production: true, options });
    app.get("/posts", (_request, reply) => reply.viewAsync(page, data));
  });

const withMarko = ({ hasSession = false, asString = false } = {}) =>
  inFastify(async (app) => {
    const { markoPage } = await import("./marko.mjs");
    await app.register((await import("@marko/fastify")).default);
    if (hasSession) await app.register(import("@fastify/secure-session"), { key: randomBytes(32) });
    app.get("/sign-in", (request, reply) => {
      request.session.set("user", data.user);
      reply.send();
    });
    app.get("/posts", (request, reply) => {
      const input = {
        title: data.title,
        user: hasSession ? request.session.get("user") : data.user,
        posts: data.posts,
      };
      if (asString) reply.headers(HEADERS).send(markoPage.renderToString(input));
      else reply.marko(markoPage, input);
    });
  });

const constant = Buffer.from(handWritten(data));
const SERVERS = {
  bare: () => bare(() => Buffer.from(handWritten(data))),
  constant: () => bare(() => constant),
  pug: async () => withView({ pug: (await import("pug")).default }, "index.pug"),
  eta: async () => withView({ eta: new (await import("eta")).Eta({ cache: true }) }, "index.eta"),
  marko: () => withMarko(),
  "marko-string": () => withMarko({ asString: true }),
  "marko-session": () => withMarko({ hasSession: true }),
};

process.send({ url: await SERVERS[process.argv[2]]() });
process.on("disconnect", () => process.exit());
