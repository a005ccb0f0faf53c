import { once } from "node:events";
import type { AddressInfo } from "node:net";
import express from "express";
import fastify from "fastify";
import { Controller, createApp, defineRoutes } from "millrace";
import { describe, expect, it, onTestFinished } from "vitest";
import { gate } from "../support/gate.js";
import { pageRoutes } from "./fixtures/pages-controller.js";

function build() {
  const rest = gate<string>();
  class LiveController extends Controller {
    rest = rest.opened;
    show() {
      this.render({ inline: "head <%= helloPath() %> <%= await this.rest %>", stream: true });
    }
  }
  const routes = defineRoutes((r) => {
    pageRoutes(r);
    r.get("/live", LiveController, "show");
    r.get("/old", r.redirect("/hello"));
  });
  return { app: createApp({ routes, env: "test" }), rest };
}

async function inExpress(setUp: (host: any) => void) {
  const host = express();
  setUp(host);
  const server = host.listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

async function inFastify(handler: any) {
  const host = fastify({ forceCloseConnections: true });
  host.get("/own", async () => "host");
  host.register(async (scope) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser("*", (_request, _body, done) => done(null));
    scope.all("/*", (request, reply) => {
      reply.hijack();
      handler(request.raw, reply.raw);
    });
  });
  onTestFinished(() => host.close());
  return host.listen({ port: 0, host: "127.0.0.1" });
}

const postJson = { method: "POST", headers: { "content-type": "application/json" }, body: `{"a":[1]}` };

describe.each([
  [
    "Express",
    (handler: any) => inExpress((host) => host.use(handler).get("/own", (_: any, res: any) => res.send("host"))),
  ],
  ["Fastify", inFastify],
])("inside %s", (_, serve) => {
  it("serves pages and bodies beside the host's own routes", async () => {
    const url = await serve(build().app.handler);
    expect(await (await fetch(`${url}/hello`)).text()).toBe("hello");
    expect(await (await fetch(`${url}/own`)).text()).toBe("host");
    expect(await (await fetch(`${url}/echo`, postJson)).json()).toMatchObject({ params: { a: [1] } });
    expect((await fetch(`${url}/missing`)).status).toBe(404);
  });

  it("streams", async () => {
    const { app, rest } = build();
    const response = await fetch(`${await serve(app.handler)}/live`);
    const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
    expect((await reader.read()).value).toBe("head /hello ");
    rest.open("tail");
    expect((await reader.read()).value).toBe("tail");
  });
});

describe("inside Express", () => {
  it("uses a body that the host has parsed", async () => {
    const url = await inExpress((host) => host.use(express.json(), build().app.handler));
    expect(await (await fetch(`${url}/echo`, postJson)).json()).toMatchObject({ params: { a: [1] } });
  });

  it("leaves the body of a request that it passes on", async () => {
    const url = await inExpress((host) =>
      host.use(build().app.handler).post("/own", express.json(), (req: any, res: any) => res.json(req.body)),
    );
    expect(await (await fetch(`${url}/own`, postJson)).json()).toEqual({ a: [1] });
  });

  it("routes and makes URLs below a prefix", async () => {
    const { app, rest } = build();
    rest.open("tail");
    const url = await inExpress((host) => host.use("/blog", app.handler));
    expect(await (await fetch(`${url}/blog/live`)).text()).toBe("head /blog/hello tail");
  });
});
