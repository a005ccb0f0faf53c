import { existsSync, readdirSync } from "node:fs";
import fc from "fast-check";
import type { UploadedFile } from "millrace";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { startActions } from "../support/actions.js";
import { folderWith } from "../support/folder.js";
import { openSocket } from "../support/raw-http.js";

const FORM = { "content-type": "application/x-www-form-urlencoded" };
const JSON_TYPE = { "content-type": "application/json" };
const sent = (controller) => JSON.parse(JSON.stringify(controller.request.requestParameters));

async function multipart(fields: [string, string | File][]) {
  const form = new FormData();
  for (const [name, value] of fields) form.append(name, value);
  const encoded = new Response(form);
  return {
    body: Buffer.from(await encoded.arrayBuffer()),
    headers: { "content-type": encoded.headers.get("content-type")! },
  };
}

it.each([
  ["ids[]=1&".repeat(25), { ids: Array(25).fill("1") }],
  ["post[live]=0&post[live]=1", { post: { live: "1" } }],
  ["f[][n]=a&f[][n]=b", { f: [{ n: "a" }, { n: "b" }] }],
  ["o[1]=x&o[3]=y", { o: { 1: "x", 3: "y" } }],
])("nests form %#", async (body, expected) => {
  expect((await (await startActions()).run(sent, { body, headers: FORM })).value).toEqual(expected);
});

it.each([
  ["__proto__[polluted]=1&constructor[prototype][polluted]=1&a[__proto__][polluted]=1", FORM],
  [
    '{"__proto__":{"polluted":1},"a":{"__proto__":{"polluted":1}},"constructor":{"prototype":{"polluted":1}}}',
    JSON_TYPE,
  ],
])("is not harmed by %s", async (body, headers) => {
  const { value } = await (await startActions()).run(
    (c) => [{}, c.params.toUnsafeHash(), c.params.permit({ a: {} }).a],
    { body, headers },
  );
  expect(value.map((each: any) => each?.polluted)).toEqual([undefined, undefined, undefined]);
});

it.each([
  [413, { body: `a=${"x".repeat(2000)}`, headers: FORM }],
  [400, { body: "a[]=1&".repeat(11), headers: FORM }],
  [400, { body: "a[b][c][d][e]=1", headers: FORM }],
  [400, { body: "[[[[[[1]]]]]]", headers: JSON_TYPE }],
  [400, { body: "a=%E9", headers: FORM }],
  [400, { body: "a=1&a[b]=2", headers: FORM }],
  [414, { path: `/?a=${"x".repeat(300)}` }],
  [415, { body: "{}", headers: { "content-type": "application/json; charset=klingon" } }],
])("refuses request %# with %i, before the action", async (status, init) => {
  const { run } = await startActions({ limits: { bodySize: 1000, parameterCount: 10, depth: 4, urlLength: 200 } });
  expect(await run(() => {}, init)).toMatchObject({ status, hasRun: false });
});

it.each([
  ["application/x-www-form-urlencoded; charset=iso-8859-1", Buffer.from("a=%E9")],
  ["application/json; charset=utf-16le", Buffer.from('{"a":"é"}', "utf16le")],
  ["application/json", Buffer.from('\ufeff{"a":"é"}')],
])("reads %s", async (type, body) => {
  expect((await (await startActions()).run(sent, { body, headers: { "content-type": type } })).value).toEqual({
    a: "é",
  });
});

it("gives what a Standard Schema makes of the params, or a 400", async () => {
  const { run } = await startActions();
  const page = (c) => c.params.parse(z.object({ page: z.coerce.number() }));
  expect((await run(page, { path: "/?page=2" })).value).toEqual({ page: 2 });
  expect(await run(page, { path: "/?page=x" })).toMatchObject({ status: 400, error: { issues: [{ path: "page" }] } });
});

describe("uploads", () => {
  const file = () => new File(["é"], "résumé.txt", { type: "text/plain" });

  it("nest like other params, and are removed after the request", async () => {
    const read = async (c) => {
      const [upload]: UploadedFile[] = c.params.expect({ post: [{ files: [] }] }).files;
      return { ...upload, text: await upload!.text() };
    };
    const { value } = await (await startActions()).run(read, await multipart([["post[files][]", file()]]));
    expect(value).toMatchObject({ originalFilename: "résumé.txt", contentType: "text/plain", size: 2, text: "é" });
    await vi.waitFor(() => expect(existsSync(value.path)).toBe(false));
  });

  it("are removed after an error, a refusal and a disconnect", async () => {
    const uploadDirectory = folderWith();
    const { run, url } = await startActions({ uploadDirectory, limits: { fileCount: 2 } });
    const upload = (count: number) => multipart(Array.from({ length: count }, () => ["files[]", file()]));
    expect((await run(() => Promise.reject(new Error("no")), await upload(1))).status).toBe(500);
    expect([400, 413]).toContain((await run(() => {}, await upload(3))).status);
    await vi.waitFor(() => expect(readdirSync(uploadDirectory)).toEqual([]));

    const { body, headers } = await upload(2);
    const socket = await openSocket(url);
    socket.write(
      `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${headers["content-type"]}\r\nContent-Length: 99999\r\n\r\n${body.subarray(0, -20)}`,
    );
    await vi.waitFor(() => expect(readdirSync(uploadDirectory)).not.toEqual([]));
    socket.destroy();
    await vi.waitFor(() => expect(readdirSync(uploadDirectory)).toEqual([]));
  });
});

describe("the parser", () => {
  const key = fc
    .string({ unit: "grapheme", minLength: 1, maxLength: 4 })
    .filter((text) => !/[[\]]/.test(text) && text.trim() === text);
  const text = fc.string({ unit: "grapheme", maxLength: 6 });
  const { hash } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, text, fc.array(text, { minLength: 1, maxLength: 3 }), tie("hash")),
    hash: fc.dictionary(key, tie("value"), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
  }));
  const flatten = (value, name = ""): [string, string][] => {
    if (typeof value === "string") return [[name, value]];
    if (Array.isArray(value)) return value.map((item) => [`${name}[]`, item]);
    return Object.entries(value).flatMap(([inner, item]) => flatten(item, name ? `${name}[${inner}]` : inner));
  };

  it("gives back any tree that a form spells", async () => {
    const { run } = await startActions();
    const property = fc.asyncProperty(hash, async (tree) => {
      const body = new URLSearchParams(flatten(tree)).toString();
      expect((await run(sent, { body, headers: FORM })).value).toEqual(tree);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it("answers any bytes with the action or a 400", async () => {
    const { run } = await startActions();
    const piece = fc.constantFrom(
      "a",
      "b",
      "[",
      "]",
      "[]",
      "=",
      "&",
      "%",
      "%5B",
      "%FF",
      "%00",
      "+",
      "__proto__",
      "é",
      '"',
      "{",
      "}",
      ":",
    );
    const property = fc.asyncProperty(
      fc.string({ unit: piece, maxLength: 25 }),
      fc.constantFrom(FORM, JSON_TYPE),
      async (body, headers) => {
        expect([204, 400]).toContain((await run(sent, { body, headers })).status);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  }, 600_000);
});
