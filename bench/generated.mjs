// A new app's scaffolded index, exactly as generated, beside the same page on Fastify, Drizzle and Pug.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT, temporaryFolder } from "./baseline.mjs";
import { assertSameDocument } from "./documents.mjs";
import { COMPRESSED, compare, loadOn, startServer, visit } from "./load.mjs";
import { printFigure, ratios } from "./report.mjs";

const PATH = "/posts?page=2";
const MILLRACE = "node_modules/millrace/bin/millrace.js";
const SEEDS = `import { Author } from "../app/models/author.js";
import { Post } from "../app/models/post.js";
import app from "../config/app.js";

await Post.transaction(async () => {
  for (let id = 1; id <= 40; id++) await Author.createOrThrow({ name: "Author " + id });
  for (let id = 1; id <= 1000; id++) {
    const content = "A summary of post " + id + " that runs for a sentence or two, as a listing page would show it.";
    await Post.createOrThrow({ title: "Q&A, part " + id, content, published: id % 3 > 0, authorId: 1 + (id % 40) });
  }
});
await app.close();
`;

const cwd = join(temporaryFolder(), "blog");
const env = { ...process.env, DATABASE_URL: undefined, SECRET_KEY_BASE: randomBytes(32).toString("hex") };
const develop = (args, folder = cwd) =>
  execFileSync(process.execPath, args, { cwd: folder, env: { ...env, NODE_ENV: "development" }, stdio: "pipe" });

develop(["bin/create-app.js", cwd], PROJECT);
for (const fields of ["Author name", "Post title content:text published:boolean author:references"]) {
  develop([MILLRACE, "generate", "scaffold", ...fields.split(" ")]);
}
writeFileSync(join(cwd, "db/seeds.ts"), SEEDS);
for (const args of [[MILLRACE, "build"], ["dist/db/migrate.js"], ["dist/db/seeds.js"]]) {
  execFileSync(process.execPath, args, { cwd, env });
}

async function pageFrom({ url }) {
  const { body, headers, cookie } = await visit(url + PATH, { headers: COMPRESSED });
  if (headers.get("content-encoding") !== "gzip") throw new Error(`${url} did not compress its page.`);
  return { html: body.replace(/>\s+</g, "><").trim(), cookie };
}

const millrace = await startServer("generated-server.mjs", [], { cwd, env });
const { html, cookie } = await pageFrom(millrace);
const [, head] = /<head>(.*)<\/head>/s.exec(html);
const peer = await startServer("peers/blog/server.mjs", [join(cwd, "storage/production.sqlite"), head]);
assertSameDocument("Fastify", (await pageFrom(peer)).html, html);

const loads = {
  "Fastify + Drizzle + Pug": loadOn(peer, [{ path: PATH }], COMPRESSED),
  Millrace: loadOn(millrace, [{ path: PATH, cookie }], COMPRESSED),
};
const times = await compare("A generated app's index, logged and compressed", loads, { warmUp: 8000, roundMs: 1500 });
printFigure("Millrace over Fastify + Drizzle + Pug", ratios(times["Fastify + Drizzle + Pug"], times.Millrace));
for (const server of [millrace, peer]) server.stop();
