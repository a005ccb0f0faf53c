import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { addBundler } from "@millrace/cli/create/bundler";
import { templateFiles } from "@millrace/cli/templates";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { tools, useBrowser } from "../live/support.js";
import { chromiumPath } from "../support/browser.js";
import { launchServer } from "../support/processes.js";
import { projectFrom } from "../support/project.js";

const newProfile = useBrowser();
const project = projectFrom();
const files = templateFiles("base").set("package.json", '{ "type": "module" }');
addBundler(files, "tailwind");
const policy =
  'contentSecurityPolicy: { defaultSrc: ["self"], scriptSrc: ["nonce"], styleSrc: ["self", "unsafeInline"] }, routes,';
project.write({
  ...Object.fromEntries(files),
  "config/app.ts": files.get("config/app.ts")!.replace("routes,", policy),
  "app/assets/application.ts": `${files.get("app/assets/application.ts")}
import { Application } from "@hotwired/stimulus";
const { greeting }: { greeting: string } = await import("./lazy/greeting");
document.body.dataset.greeting = \`\${greeting} \${typeof Application}\`;`,
  "app/assets/lazy/greeting.ts": 'export const greeting = "Hello";',
  "app/assets/extra.css": 'h1 { background-image: url("./images/dot.svg"); color: rgb(1, 2, 3) }',
  "app/assets/images/dot.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="3" height="3"/>',
  "app/views/home/index.html.ets": `<% provide("head", stylesheetLinkTag(params.getString("css") ?? "extra")) %>
<h1 class="pl-[17px]">Home</h1><%= imageTag("images/dot.svg") %>`,
  "db/mounted.ts": `import { createApp, defineRoutes } from "millrace";
import app from "../config/app.js";
const host = createApp({ root: "tests", routes: defineRoutes((r) => r.mount(app.handler, { at: "/shop" })) });
console.log(\`Listening on \${(await host.listen()).url}\`);`,
});
afterAll(project.remove);

const LOOK = `(({ paddingLeft, color }) => [paddingLeft, color, document.body.dataset.greeting, document.images[0].naturalWidth])(
  getComputedStyle(document.querySelector("h1")))`;

async function open(url: string) {
  const { context } = await newProfile();
  const page = await context.newPage();
  const errors: string[] = [];
  page.on(
    "console",
    (message) =>
      message.type() === "error" && !message.location().url.endsWith("icon.svg") && errors.push(message.text()),
  );
  await page.goto(url);
  return { ...tools(page), errors };
}

describe.runIf(chromiumPath)("an app with Vite and Tailwind, under a policy with a nonce", () => {
  it("is served by dev on one port, with hot styles", async () => {
    const server = await project.serve(["dev"]);
    onTestFinished(async () => void (await server.stop()));
    const { page, is, errors } = await open(server.url);
    await is(LOOK, ["17px", "rgb(1, 2, 3)", "Hello function", 3]);
    await page.evaluate("window.isSamePage = true");
    project.write({ "app/assets/extra.css": project.read("app/assets/extra.css").replace("1, 2, 3", "4, 5, 6") });
    await is(`[${LOOK}[1], window.isSamePage]`, ["rgb(4, 5, 6)", true]);
    project.write({
      "app/views/home/index.html.ets": project.read("app/views/home/index.html.ets").replace("17px", "19px"),
    });
    await is(`${LOOK}[0]`, "19px");
    expect(errors).toEqual([]);

    const status = async (path: string) => (await fetch(`${server.url}/__vite/${path}`)).status;
    project.write({ "storage/app.sqlite": "rows" });
    for (const path of ["storage/app.sqlite", "config/app.ts", ".env", `@fs${project.root}/config/app.ts`]) {
      expect([403, 404], path).toContain(await status(path));
    }
    await (await fetch(`${server.url}/?css=extre`)).text();
    await server.until(/There is no entry "extre\.css"\. Did you mean "extra\.css"/);
  }, 90_000);

  it("is built into fingerprinted files that work below a prefix", async () => {
    const mounted = () =>
      launchServer([process.execPath, "dist/db/mounted.js"], project.root, {
        NODE_ENV: "production",
        SECRET_KEY_BASE: "s".repeat(64),
      });
    expect(await project.millrace("build")).toMatchObject({ code: 0 });
    const server = await mounted();
    onTestFinished(async () => void (await server.stop()));
    const { page, is, errors } = await open(`${server.url}/shop/`);
    await is(`${LOOK}.slice(2)`, ["Hello function", 3]);
    await is(`/^1[79]px$/.test(${LOOK}[0])`, true);
    const loaded: string[] = await page.evaluate('performance.getEntriesByType("resource").map(({ name }) => name)');
    const assets = loaded.filter((url) => !url.endsWith("icon.svg"));
    expect(assets.filter((url) => !/\/shop\/assets\/.+-[\w-]{8,}\.\w+$/.test(url))).toEqual([]);
    for (const url of assets) expect((await fetch(url)).headers.get("cache-control")).toContain("immutable");
    expect([assets.length > 4, errors]).toEqual([true, []]);
    expect(readdirSync(join(project.root, "public/assets"), { recursive: true }).join()).not.toMatch(/\.ts\b|tsconfig/);

    rmSync(join(project.root, "public/assets"), { recursive: true });
    await expect(mounted()).rejects.toThrow('Run "millrace build"');
    project.write({ "app/assets/application.ts": 'import "./missing";' });
    expect(await project.millrace("build")).toMatchObject({ code: 1, output: expect.stringContaining("./missing") });
  }, 90_000);
});
