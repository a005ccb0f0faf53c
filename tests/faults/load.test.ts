import { existsSync, readdirSync, readFileSync } from "node:fs";
import { Agent, request as httpRequest } from "node:http";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { tokenIn } from "../caching/support.js";
import { folderWith } from "../support/folder.js";
import { CookieJar, rawExchange, request } from "../support/http.js";
import { inParallel, SAME_ORIGIN, startServer } from "./support.js";

vi.setConfig({ testTimeout: 400_000 });

it("shows none of 1,000 concurrent visitors another's name, flash or token", async () => {
  const { url, errors } = await startServer();
  await inParallel(1000, async (index) => {
    const [jar, name] = [new CookieJar(), `visitor-${index}`];
    await request(`${url}/signIn`, { jar, form: { name }, headers: SAME_ORIGIN });
    const paths = ["/streamed", "/view", "/deferred"];
    for (const [turn, path] of [...paths.slice(index % 3), ...paths.slice(0, index % 3), "/own"].entries()) {
      const { body } = await request(url + path, { jar });
      expect(new Set(body.match(/visitor-\d+/g))).toEqual(new Set([name]));
      expect(body.includes(`[hello ${name}]`)).toBe(turn === 0);
      expect((await request(`${url}/accept`, { jar, form: { authenticity_token: tokenIn(body) } })).body).toBe(name);
    }
  });
  expect(errors()).toEqual([]);
});

it("returns to its level of heap and files after 200,000 requests, a tenth of them cut off", async () => {
  const UPLOAD_FOLDER = folderWith();
  const { url, errors } = await startServer({ UPLOAD_FOLDER });
  const jar = new CookieJar();
  await request(`${url}/signIn`, { jar, form: { name: "a" }, headers: SAME_ORIGIN });
  await request(`${url}/streamed`, { jar });
  const upload = '--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\ntext\r\n--b--\r\n';
  const PATHS = [
    "/hanging",
    "/streamed",
    "/view",
    "/own",
    "/deferred",
    "/common",
    "/missing",
    "/up",
    "/view",
    "/common",
  ];

  const send = (index: number, agent: Agent) =>
    new Promise((done, failed) => {
      const isUpload = index % 100 === 9;
      const path = isUpload ? "/accept" : PATHS[index % 10]!;
      const headers = { cookie: jar.header, ...SAME_ORIGIN, "content-type": "multipart/form-data; boundary=b" };
      const sent = httpRequest(url + path, { agent, headers, method: isUpload ? "POST" : "GET" }, (response) => {
        if (response.statusCode !== (path === "/missing" ? 404 : 200))
          failed(new Error(`${path} gave ${response.statusCode}`));
        response.on("data", () => path === "/hanging" && response.destroy()).on("close", done);
      });
      sent.on("error", failed).end(isUpload ? upload : undefined);
    });
  async function load(total: number) {
    const agent = new Agent({ keepAlive: true });
    let next = 0;
    await inParallel(32, async () => {
      while (next < total) await send(next++, agent);
    });
    agent.destroy();
  }
  const usage = async () => (await request(`${url}/usage`)).json;

  await load(10_000);
  const before = await usage();
  await load(200_000);
  await vi.waitFor(
    async () => {
      const { heap, files } = await usage();
      // That allows 20 bytes a request.
      expect(heap - before.heap).toBeLessThan(4_000_000);
      expect([files <= before.files, readdirSync(UPLOAD_FOLDER)]).toEqual([true, []]);
    },
    { timeout: 20_000, interval: 500 },
  );
  expect(errors()).toEqual([]);
});

it("refuses input past each default limit under a 256 MB heap, and goes on", async () => {
  const { url, errors } = await startServer({ UPLOAD_FOLDER: folderWith() });
  const post = (type: string, body: string) =>
    request(`${url}/accept`, { body, headers: { "content-type": type, ...SAME_ORIGIN } });
  const [form, json, multipart] = [
    "application/x-www-form-urlencoded",
    "application/json",
    "multipart/form-data; boundary=b",
  ];
  const announce = async (type: string) =>
    Number(
      (
        await rawExchange(
          url,
          `POST /accept HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\nContent-Length: 9000000000\r\n\r\n`,
        )
      ).split(" ")[1],
    );
  const file = '--b\r\nContent-Disposition: form-data; name="f[]"; filename="f"\r\n\r\nx\r\n';
  const replies = await Promise.all([
    post(form, "a[]=1&".repeat(600_000)),
    post(form, `a${"[a]".repeat(1_000_000)}=1`),
    post(json, "[".repeat(3_000_000)),
    post(json, `[${"[],".repeat(1_200_000)}1]`),
    post(multipart, `${file.repeat(200)}--b--\r\n`),
    request(`${url}/view?${"a".repeat(10_000)}`),
  ]);
  expect(replies.map(({ status }) => status)).toEqual([400, 400, 400, 400, 413, 414]);
  expect(await Promise.all([form, json, multipart].map(announce))).toEqual([413, 413, 413]);
  expect([(await request(`${url}/up`)).status, errors()]).toEqual([200, []]);
});

it("leaves no partial page or entry when it is killed while writing them", async () => {
  const CACHE_FOLDER = folderWith();
  const pages = join(CACHE_FOLDER, "pages/page");
  const written = () => (existsSync(pages) ? readdirSync(pages).filter((name) => name.endsWith(".html")) : []);
  const both = (url: string, id: number) =>
    Promise.all(["page", "entry"].map((kind) => request(`${url}/${kind}/${id}`)));
  let id = 0;
  for (let round = 1; round <= 3; round++) {
    const server = await startServer({ CACHE_FOLDER });
    const load = inParallel(8, async () => {
      for (;;) await both(server.url, id++);
    }).catch(() => {});
    await vi.waitFor(() => expect(written().length).toBeGreaterThan(round * 10), { timeout: 30_000, interval: 1 });
    await server.stop("SIGKILL");
    await load;
  }
  expect(new Set(written().map((name) => readFileSync(join(pages, name)).length))).toEqual(new Set([300_003]));
  const { url } = await startServer({ CACHE_FOLDER });
  while (id-- > 0) expect((await both(url, id)).map(({ body }) => body.length)).toEqual([300_003, 300_003]);
});

it.each([
  ["cannot be written to", () => ({ CACHE_FOLDER: join(folderWith({ file: "" }), "file") })],
  // A limit on a file's size fails each write part of the way through, as a full disk does.
  ["is full", () => ({ CACHE_FOLDER: folderWith(), LARGEST_FILE: "64" })],
])("fails no request when its cache folder %s", async (_, setUp) => {
  const { url, errors } = await startServer(setUp());
  for (const path of ["/page/1", "/entry/1", "/page/1", "/entry/1"])
    expect((await request(url + path)).body).toHaveLength(300_003);
  expect(errors()).toEqual([]);
});
