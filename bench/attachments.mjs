// The server is a process of its own, so that the client's memory is not counted.
import { fork } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { get, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/libsql/sqlite3";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { Controller, createApp, defineRoutes } from "millrace";
import { createDatabase, defineRecords } from "millrace/records";
import { createStorage, diskStore, hasOneAttached, s3Store } from "millrace/storage";
import { printTarget } from "./report.mjs";

const MB = 2 ** 20;

async function serve(folder, endpoint) {
  const db = drizzle(":memory:");
  await db.run(sql`create table films (id integer primary key, reel_data text)`);
  const films = sqliteTable("films", { id: integer("id").primaryKey(), reelData: text("reel_data") });

  class Film extends defineRecords(db)(films) {
    get reel() {
      return hasOneAttached(this, "reel");
    }
  }

  class FilmsController extends Controller {
    static {
      this.skipForgeryProtection();
    }

    async create() {
      this.render({ plain: (await Film.createOrThrow(this.params.permit("reel"))).reel.path() });
    }
  }

  const credentials = { accessKeyId: "S3RVER", secretAccessKey: "S3RVER" };
  const store = endpoint
    ? s3Store({ bucket: "films", endpoint, region: "us-east-1", forcePathStyle: true, credentials })
    : diskStore({ root: folder });
  const app = createApp({
    env: "production",
    secret: "0123456789abcdef".repeat(4),
    logger: { level: "error" },
    limits: { uploadSize: 600 * MB },
    routes: defineRoutes((r) => r.post("/", FilmsController, "create")),
    services: [createDatabase(db), createStorage({ store })],
  });
  process.on("message", () => process.send(process.resourceUsage().maxRSS / 1024));
  process.send((await app.listen({ port: 0, host: "127.0.0.1" })).url);
}

async function sendAndFetch(url, megabytes) {
  const [block, sent, received] = [randomBytes(MB), createHash("md5"), createHash("md5")];
  const upload = request(url, {
    method: "POST",
    headers: { "content-type": "multipart/form-data; boundary=a-line-between-parts" },
  });
  const answered = once(upload, "response");
  await pipeline(function* () {
    yield '--a-line-between-parts\r\nContent-Disposition: form-data; name="reel"; filename="reel.bin"\r\n\r\n';
    for (let count = 0; count < megabytes; count++) {
      sent.update(block);
      yield block;
    }
    yield "\r\n--a-line-between-parts--\r\n";
  }, upload);
  const [download] = await once(get(url + (await textOf((await answered)[0]))), "response");
  for await (const chunk of download) received.update(chunk);
  if (sent.digest("hex") !== received.digest("hex")) throw new Error("The file came back changed.");
}

async function measure(name, ...args) {
  const server = fork(import.meta.filename, args, { execArgv: ["--no-warnings"] });
  const [url] = await once(server, "message");
  const peak = async () => (await once(server.send("peak") && server, "message"))[0];
  try {
    // A small file first loads the libraries.
    await sendAndFetch(url, 1);
    const before = await peak();
    const start = performance.now();
    await sendAndFetch(url, 500);
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    printTarget(`${name}, in ${seconds} s`, [(await peak()) - before], { most: 50 }, 1);
  } finally {
    server.kill();
  }
}

if (process.send) await serve(...process.argv.slice(2));
else {
  const folder = mkdtempSync(join(tmpdir(), "millrace-bench-"));
  const { default: S3rver } = await import("s3rver");
  const s3 = new S3rver({
    address: "127.0.0.1",
    port: 0,
    silent: true,
    directory: folder,
    configureBuckets: [{ name: "films" }],
  });
  try {
    const { port } = await s3.run();
    console.log("\n500 MB in through a form and out by its URL: growth of the server's peak resident memory, in MB\n");
    await measure("On disk", join(folder, "disk"));
    await measure("On S3", folder, `http://127.0.0.1:${port}`);
  } finally {
    await s3.close();
    rmSync(folder, { recursive: true });
  }
}
