import { once } from "node:events";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, it } from "vitest";
import { BoundaryFilter } from "../../packages/http/src/params/boundaries.js";
import { startActions } from "../support/actions.js";
import { openSocket } from "../support/raw-http.js";

const TYPE = "multipart/form-data; boundary=edge";

function filtered(body: string, size: number) {
  const chunks = body.match(new RegExp(`.{1,${size}}`, "gs"))!.map((chunk) => Buffer.from(chunk));
  return text(Readable.from(chunks).pipe(new BoundaryFilter(TYPE)));
}

it("finds padded and false boundaries wherever the chunks are cut", async () => {
  const body = (pad: string, content = "a\r\n--edg\r\n-- edge") =>
    `--edge${pad}\r\nH: 1\r\n\r\n${content}\r\n--edge${pad}\r\nH: 2\r\n\r\n\r\n--edge--`;
  for (let size = 1; size < 70; size++) {
    expect(await filtered(body(" \t"), size)).toBe(`\r\n${body("")}`);
    expect(await filtered(`${body("")} \r\n--edges`, size)).toBe(`\r\n${body("")}`);
    for (const line of ["--edges", "--edge--s", "--edge s", "--edge-"]) {
      await expect(filtered(body("", `a\r\n${line}\r\nb`), size)).rejects.toThrow(/is not one/);
    }
  }
  await expect(filtered(body(" ".repeat(300)), 64)).rejects.toThrow(/is not one/);
});

it("reads the names of a field and a file in the request's charset", async () => {
  const { run } = await startActions();
  const part = '--edge\r\nContent-Disposition: form-data; name="pi\xe8ce"; filename="\x80uro.txt"\r\n\r\n1\r\n--edge--';
  const headers = { "content-type": `${TYPE}; charset=windows-1252` };
  const { value } = await run((c) => c.params.get("pièce"), { body: Buffer.from(part, "latin1"), headers });
  expect(value).toMatchObject({ originalFilename: "€uro.txt" });
});

const head = (type: string, length: number, more: string) =>
  `POST / HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\nContent-Length: ${length}\r\n${more}\r\n\r\n`;

it.each([
  [TYPE, "X-A: 1", 413],
  ["application/json", "Connection: close", 413],
  ["application/json; charset=none", "Connection: close", 415],
])("gets its refusal of %s to a client that reads only after it has sent everything", async (type, more, status) => {
  const socket = await openSocket((await startActions({ limits: { uploadSize: 1000 } })).url);
  socket.write(head(type, 20_000_000, more));
  expect(await new Promise((written) => socket.write(Buffer.alloc(20_000_000), written))).toBeFalsy();
  expect(await text(socket)).toMatch(`HTTP/1.1 ${status} `);
});

it.each([
  [TYPE, 2000, 413],
  ["application/json", 5_000_000, 413],
  [TYPE, 900, 100],
  ["application/json", 2, 100],
])("answers Expect: 100-continue for %s of %i bytes with %i", async (type, length, status) => {
  const socket = await openSocket((await startActions({ limits: { uploadSize: 1000 } })).url);
  socket.write(head(type, length, "Expect: 100-continue"));
  expect(String(await once(socket, "data"))).toMatch(new RegExp(`^HTTP/1.1 ${status} `));
});

it("takes a URL as long as limits.urlLength", async () => {
  const { run } = await startActions({ limits: { urlLength: 50_000 } });
  const visit = (length: number) => run((c) => c.params.getString("q")!.length, { path: `/?q=${"a".repeat(length)}` });
  expect((await visit(49_000)).value).toBe(49_000);
  expect((await visit(51_000)).status).toBe(414);
});
