import { expect, it } from "vitest";
import { startActions } from "../support/actions.js";

const originOf = (c) => `${c.request.baseUrl} ${c.request.ip}`;

it.each([
  [{ "x-forwarded-port": "8443", "x-forwarded-proto": "https" }, "https://shop.example:8443 127.0.0.1"],
  [{ "x-forwarded-port": "80", "x-forwarded-proto": "https" }, "https://shop.example 127.0.0.1"],
  [{ "x-forwarded-port": "81", "x-forwarded-host": "a.example:82" }, "http://a.example:82 127.0.0.1"],
  [{ "x-forwarded-port": "eighty" }, "http://shop.example 127.0.0.1"],
  [{ forwarded: 'For="[2001:db8::7]:4711";proto=https;host="a.example:444"' }, "https://a.example:444 2001:db8::7"],
  [{ forwarded: "for=192.0.2.9;proto=https, for=10.0.0.2;proto=http" }, "https://shop.example 192.0.2.9"],
  [{ forwarded: "for=192.0.2.1;host=made-up.example, for=192.0.2.9" }, "http://shop.example 192.0.2.9"],
  [{ forwarded: "for=unknown;proto=https" }, "https://shop.example 127.0.0.1"],
  [
    { forwarded: "for=192.0.2.1;host=made-up.example", "x-forwarded-for": "192.0.2.9" },
    "http://shop.example 192.0.2.9",
  ],
])("reads %j from a trusted proxy only", async (given, expected) => {
  const headers = { host: "shop.example", ...given };
  expect((await (await startActions({ trustProxy: true })).run(originOf, { headers })).value).toBe(expected);
  expect((await (await startActions()).run(originOf, { headers })).value).toBe("http://shop.example 127.0.0.1");
});

it.each(["development", "production"] as const)(
  "holds the Host header to hosts beside a forwarded one in %s",
  async (env) => {
    const { run } = await startActions({ env, trustProxy: true, hosts: ["shop.example"] });
    const statusOf = async (headers) => (await run(() => {}, { headers })).status;
    const forwarded = { "x-forwarded-host": "shop.example" };
    expect(await statusOf({ host: "rebound.example", ...forwarded })).toBe(403);
    expect(await statusOf({ host: "rebound.example", forwarded: "host=shop.example" })).toBe(403);
    expect(await statusOf({ host: "shop.example", "x-forwarded-host": "other.example" })).toBe(403);
    expect(await statusOf({ host: "origin.example", via: "1.1 cdn", ...forwarded })).toBe(204);
    for (const host of ["10.0.0.4:3000", "web:3000", "[::1]:3000", "web.prod.svc.cluster.local"]) {
      expect(await statusOf({ host, ...forwarded }), host).toBe(204);
    }
  },
);

it.each([
  ["setHeader", (response, next) => response.setHeader("Set-Cookie", ["a=1", "b=secure; secure"]) && next()],
  ["an object", (response) => response.writeHead(200, "OK", { "Set-Cookie": ["a=1", "b=secure; secure"] }).end()],
  ["a list", (response) => response.writeHead(200, ["set-cookie", ["a=1", "b=secure; secure"]]).end()],
  ["end", (response) => response.setHeader("set-cookie", ["a=1", "b=secure; secure"]).end()],
])("has forceSsl secure the cookies that middleware sends by %s", async (_, send) => {
  const middleware = [(_request, response, next) => send(response, next)];
  const { run } = await startActions({ forceSsl: true, trustProxy: true, middleware });
  const { setCookies, headers } = await run(() => {}, { headers: { "x-forwarded-proto": "https" } });
  expect(setCookies).toEqual(["a=1; Secure", "b=secure; secure"]);
  expect(headers["strict-transport-security"]).toMatch(/^max-age=/);
});

it("finds the session and a signed cookie behind others of the same name", async () => {
  const { run } = await startActions();
  const { setCookies } = await run((c) => [c.session.set("seat", 4), c.cookies.signed.set("row", 9)]);
  const cookie = ["_session=other", "row=other", ...setCookies.map((line) => line.split(";")[0])].join("; ");
  const read = (c) => [
    c.session.get("seat"),
    c.cookies.signed.get("row"),
    c.cookies.signed.delete("row"),
    c.cookies.signed.get("row"),
  ];
  expect((await run(read, { headers: { cookie } })).value).toEqual([4, 9, undefined, undefined]);
});
