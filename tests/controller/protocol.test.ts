import { join } from "node:path";
import { expect, it } from "vitest";
import { servePage } from "../streaming/support.js";
import { startActions } from "../support/actions.js";
import { startApp } from "../support/app.js";
import { folderWith } from "../support/folder.js";
import { rawExchange } from "../support/http.js";

it("makes a response private if it was made public after it got a token", async () => {
  const { run, logs } = await startActions({
    declare: (klass) => klass.afterAction((c) => c.expiresIn("1h", { public: true, sMaxage: "1h" })),
  });
  expect((await run((c) => c.render({ inline: "<%= csrfMetaTags() %>" }))).headers["cache-control"]).toBe(
    "max-age=3600, private",
  );
  expect(logs.some(({ msg }) => msg.includes("was made private"))).toBe(true);
});

it("sends no cookie with the error page of a stream that failed before its first byte", async () => {
  const action = (c) => [c.session.set("a", 1), c.cookies.set("b", "1")];
  const reply = await (await servePage({ view: "<%= this.a.b %>", action })).get();
  expect([reply.status, reply.headers["set-cookie"]]).toEqual([500, undefined]);
});

it("sends a middleware's cookie once, beside the session's", async () => {
  const { run } = await startActions({
    middleware: [(_request, response, next) => next(void response.setHeader("set-cookie", "mw=1"))],
  });
  expect((await run((c) => c.session.set("a", 1))).setCookies.map((line) => line.split("=")[0])).toEqual([
    "mw",
    "_session",
  ]);
});

it("describes a compressed file alike in its 200, 304 and 206", async () => {
  const file = join(folderWith({ "a.txt": "x".repeat(6000) }), "a.txt");
  const { run } = await startActions({ compression: true });
  const get = (headers = {}) => run((c) => c.sendFile(file), { headers: { "accept-encoding": "gzip", ...headers } });
  const { etag, vary } = (await get()).headers;
  expect(await get({ "if-none-match": etag })).toMatchObject({ status: 304, headers: { etag, vary } });
  expect(await get({ range: "bytes=-99999, 7000-" })).toMatchObject({
    status: 206,
    headers: { vary, "content-range": "bytes 0-5999/6000" },
  });
});

it.each([
  ["application/json;q=0", 406, ""],
  ["text/*, text/html;q=0, application/json;q=0.5", 200, "json"],
])("takes q=0 as a refusal in %s", async (accept, status, text) => {
  const respond = (c) =>
    c.respondTo((format) => ["html", "json"].map((name) => format.on(name, () => c.render({ plain: name }))));
  expect(await (await startActions()).run(respond, { headers: { accept } })).toMatchObject({
    status,
    body: expect.stringContaining(text),
  });
});

it("answers 412 to a GET for another version", async () => {
  const { run } = await startActions();
  const statusFor = async (tag: string) =>
    (await run((c) => c.render({ plain: "a" }), { headers: { "if-match": tag } })).status;
  expect([await statusFor('"other"'), await statusFor("*")]).toEqual([412, 200]);
});

it("refuses two Host headers on any kind of route", async () => {
  const { url } = await startApp({ routes: (r) => r.get("/old", r.redirect("/new")) });
  expect(await rawExchange(url, "GET /old HTTP/1.1\r\nHost: a\r\nHost: b\r\nConnection: close\r\n\r\n")).toMatch(
    /^HTTP\/1.1 400/,
  );
});

it("unescapes in multipart names only what browsers escape", async () => {
  const body =
    '--b\r\nContent-Disposition: form-data; name="a%22b"; filename="100%41 %22x%22.txt"\r\n\r\n1\r\n--b--\r\n';
  const reply = await (await startActions()).run((c) => c.params.get('a"b'), {
    body,
    headers: { "content-type": "multipart/form-data; boundary=b" },
  });
  expect(reply.value).toMatchObject({ originalFilename: '100%41 "x".txt' });
});

it.each([
  [" ", ""],
  ["", "\t"],
])("accepts a padded multipart boundary, and does not drop its part", async (first, second) => {
  const part = (padding: string) => `--b${padding}\r\nContent-Disposition: form-data; name="a[]"\r\n\r\n1\r\n`;
  const init = {
    body: `${part(first)}${part(second)}--b--\r\n`,
    headers: { "content-type": "multipart/form-data; boundary=b" },
  };
  expect(await (await startActions()).run((c) => c.params.get("a"), init)).toMatchObject({ value: ["1", "1"] });
});

// From the reference implementation of MurmurHash3, x86_128.
it.each([
  [2048, "fcb153f5bc3090e7ef2e37d436b6192b"],
  [2049, "aabc067499ccf38c3135618741fd029a"],
  [2063, "7a39694a37ffc1f53d1f4b04267ca8e2"],
  [14_656, "fbd002000e8768e9ae9cb810a6bd516c"],
])("tags a body of %i bytes with a hash of all of it", async (length, hash) => {
  const { run } = await startActions();
  const bytes = Buffer.from("0123456789é".repeat(2000)).subarray(0, length);
  const etag = `W/"${hash}"`;
  const get = (headers = {}) => run((c) => c.sendData(bytes), { headers });
  expect((await get()).headers.etag).toBe(etag);
  expect((await get({ "if-none-match": etag })).status).toBe(304);
  for (const at of [0, 1000, length - 1]) {
    bytes[at] ^= 1;
    expect((await get({ "if-none-match": etag })).status).toBe(200);
    bytes[at] ^= 1;
  }
});
