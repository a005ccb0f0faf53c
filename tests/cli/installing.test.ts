import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { request } from "../support/http.js";
import { initdbPath, startPostgres } from "../support/postgres.js";
import { launchServer, REPOSITORY, run } from "../support/processes.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const INSTALL = ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline"];
const TEN_LINES = `import { Controller, createApp, defineRoutes } from "millrace";
class PagesController extends Controller {
  name = "<world>";
  index(): void { this.render({ inline: "Hello <%= this.name %>" }); }
}
// @ts-expect-error: there is no such action
() => defineRoutes((r) => r.root(PagesController, "missing"));
const app = createApp({ routes: defineRoutes((r) => r.root(PagesController, "index")) });
console.log("Listening on", (await app.listen()).url);
`;

const scratch = mkdtempSync(join(tmpdir(), "millrace-install-"));
const clone = join(scratch, "clone");
const sh = (command: string, cwd: string, env?: object) =>
  run(command.split(" "), cwd, { npm_config_prefer_offline: "true", ...env });
let tarball: string;

async function serve(command: string, cwd: string) {
  const server = await launchServer(command.split(" "), cwd, { npm_config_prefer_offline: "true" });
  onTestFinished(async () => void (await server.stop()));
  return server;
}

async function installInto(name: string, source: string) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  await run([...INSTALL, source], folder);
  return folder;
}

beforeAll(async () => {
  // The files as they are now, so that a change is tested before it is committed.
  const files = execFileSync("git", ["ls-files", "-zco", "--exclude-standard"], {
    cwd: REPOSITORY,
    encoding: "utf8",
  }).split("\0");
  for (const file of files.filter((each) => each && existsSync(join(REPOSITORY, each))))
    cpSync(join(REPOSITORY, file), join(clone, file));
  for (const command of [
    "git init -q",
    "git add -A",
    "git -c user.name=test -c user.email=test@example.com commit -qm copy",
  ])
    await sh(command, clone);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

it("npm start serves the demo from its database on a fresh clone, which can then be packed", async () => {
  const { url } = await serve("npm start", clone);
  expect((await request(url)).body).toContain("Send the head first");
  expect(await sh("git status --porcelain", clone)).toBe("");

  await sh(`npm pack --silent --pack-destination ${scratch}`, clone);
  tarball = join(scratch, readdirSync(scratch).find((name) => name.endsWith(".tgz"))!);
  const packed = (await sh(`tar tzf ${tarball}`, scratch)).split("\n");
  expect(packed.filter((path) => /node_modules\/(?!@millrace\/)/.test(path))).toEqual([]);
});

it.each(["tarball", "git"])("a ten-line app type-checks and serves a page, installed from %s", async (kind) => {
  const folder = await installInto(kind, kind === "git" ? `git+file://${clone}` : tarball);
  writeFileSync(join(folder, "app.ts"), TEN_LINES);
  const options = `--strict --module nodenext --target es2023 --skipLibCheck --types node --typeRoots ${REPOSITORY}node_modules/@types`;
  await sh(`${REPOSITORY}node_modules/.bin/tsc ${options} app.ts`, folder);
  expect((await request((await serve("node app.js", folder)).url)).body).toBe("Hello &lt;world&gt;");
});

it.each(["tarball", "git"])(
  "an app with Tailwind is checked, tested, built and served, installed from %s",
  async (kind) => {
    const app = join(scratch, `styled-${kind}`);
    expect(await sh(`npx create-app ${app} --tailwind --database none`, join(scratch, kind))).toContain(`cd ${app}\n`);
    writeFileSync(join(app, "app/views/home/_badge.html.ets"), '<b class="pl-[17px]"></b>');
    for (const script of ["check", "test", "build"]) await sh(`npm run ${script}`, app);
    await sh("npm prune --omit=dev --no-audit", app);

    // What the image would run, since no test can count on Docker.
    const command = JSON.parse(/^CMD (.*)/m.exec(readFileSync(join(app, "Dockerfile"), "utf8"))![1]!);
    const server = await launchServer(command, app);
    onTestFinished(async () => void (await server.stop()));
    const [, stylesheet] = /rel="stylesheet" href="(.+?)"/.exec((await request(server.url)).body)!;
    expect((await request(server.url + stylesheet)).body).toContain("padding-left:17px");
    rmSync(app, { recursive: true });
  },
);

it.skipIf(!chromiumPath)("a new app, moved, goes from a scaffold to production", async () => {
  await sh("npx create-app made --skip-install", join(scratch, "tarball"));
  const app = join(scratch, "moved");
  renameSync(join(scratch, "tarball/made"), app);
  rmSync(join(scratch, "tarball"), { recursive: true });
  await run(INSTALL, app);
  await sh("npx millrace generate scaffold Post title content:text published:boolean", app);
  for (const words of ["scaffold Person name", "scaffold Sheep weight:float", "controller Pages about"]) {
    await sh(`npx millrace generate ${words}`, app);
  }
  for (const script of ["db:migrate", "check", "test", "build"]) await sh(`npm run ${script}`, app);
  await sh("npm prune --omit=dev --no-audit", app);
  expect(existsSync(join(app, "node_modules/tsx"))).toBe(false);
  const libraries = ["nodemailer", "bullmq", "ioredis", "@aws-sdk", "file-type", "pg", "vite"];
  expect(libraries.filter((name) => existsSync(join(app, "node_modules", name)))).toEqual([]);
  await sh("node dist/db/migrate.js", app);

  const { url } = await serve("npm start", app);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page, errors } = await openPage(browser);
  await page.goto(`${url}/posts`);
  await page.getByRole("link", { name: "New post" }).click();
  await page.getByLabel("Content").fill("Kept <text>");
  await page.getByRole("button", { name: "Create Post" }).click();
  await page.getByText("Title can't be blank").waitFor();
  expect(await page.getByLabel("Content").inputValue()).toBe("Kept <text>");
  await page.getByLabel("Title").fill("First");
  await page.getByLabel("Published").check();
  await page.getByRole("button", { name: "Create Post" }).click();
  await page.getByText("Post was created.").waitFor();
  await page.getByRole("link", { name: "Edit this post" }).click();
  await page.getByLabel("Title").fill("Second");
  await page.getByRole("button", { name: "Update Post" }).click();
  await page.getByRole("heading", { name: "Second" }).waitFor();
  expect(await page.locator("dd").allTextContents()).toEqual(["Kept <text>", "Yes"]);
  await page.getByRole("button", { name: "Delete this post" }).click();
  await page.getByText("No posts yet.").waitFor();
  expect([errors, await page.evaluate("typeof Turbo")]).toEqual([[], "object"]);
});

it.skipIf(!initdbPath)("a PostgreSQL app passes its generated tests, with every type of field", async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  await sh("npm run create-app -- ../shop --database postgres", clone);
  const app = join(scratch, "shop");
  writeFileSync(join(app, ".env"), `${readFileSync(join(app, ".env"))}DATABASE_URL=${postgres.urlFor("shop")}\n`);
  const fields =
    "name note:text count:integer weight:float price:decimal paid:boolean dueOn:date opens:time sentAt:datetime order:references";
  for (const words of ["model Order title", `scaffold Admin/LineItem ${fields}`, "authentication"])
    await sh(`npx millrace generate ${words}`, app);
  for (const script of ["db:migrate", "check"]) await sh(`npm run ${script}`, app);
  expect(await sh("npm test", app)).toMatch(/Tests +18 passed/);
});
