import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { folderWith } from "../support/folder.js";
import { openStream, request } from "../support/http.js";
import { attempt, MILLRACE, REPOSITORY } from "../support/processes.js";
import { newProject } from "../support/project.js";

vi.setConfig({ testTimeout: 90_000 });

const HOME = "app/controllers/home-controller.ts";
const homeWith = (action: string) => `import { ApplicationController } from "./application-controller.js";
export class HomeController extends ApplicationController { ${action} }`;

function project(...layers: string[]) {
  const made = newProject(...layers);
  onTestFinished(made.remove);
  return {
    ...made,
    async serve(...args: Parameters<typeof made.serve>) {
      const server = await made.serve(...args);
      onTestFinished(() => void server.stop("SIGKILL"));
      return server;
    },
    files: () => readdirSync(made.root, { recursive: true }).sort(),
  };
}

describe("dev", () => {
  it("picks up templates, code and routes, refuses no request, and outlives a syntax error", async () => {
    const app = project();
    const { url } = await app.serve(["dev"], { HOST: "" });
    const text = async (path = "/") => (await request(url + path)).body;
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    app.write({ "app/views/home/index.html.ets": "edited" });
    expect(await text()).toContain("edited");

    const during = Array.from({ length: 5 }, () => request(url));
    app.write({ [HOME]: homeWith(`index() { this.render({ plain: "code" }) }`) });
    expect(await text()).toBe("code");
    expect((await Promise.all(during)).map(({ status }) => status)).toEqual(Array(5).fill(200));

    const routes = app.read("config/routes.ts");
    app.write({ "config/routes.ts": "const = <b>" });
    expect(await request(url)).toMatchObject({ status: 500, body: expect.stringContaining("routes.ts") });
    app.write({ "config/routes.ts": routes.replace("r.root(", 'r.get("/new", ') });
    expect(await text("/new")).toBe("code");
  });

  it("keeps a browser from reusing the connection of an event stream", async () => {
    const app = project();
    app.write({ [HOME]: homeWith('index() { this.render({ body: "data: 1", contentType: "text/event-stream" }) }') });
    const { url } = await app.serve(["dev"]);
    const response = await fetch(url);
    expect([await response.text(), response.headers.get("connection")]).toEqual(["data: 1", "close"]);
    const reloads = await fetch(`${url}/__millrace/events`);
    await reloads.body!.cancel();
    expect(reloads.headers.get("connection")).toBe("close");
  });

  it("links mail to the address that it listens on", async () => {
    const app = project();
    await app.millrace("generate", "mailer", "User", "welcome");
    app.write({
      "app/views/user_mailer/welcome.text.ets": "<%= rootUrl() %>",
      [HOME]: `import { UserMailer } from "../mailers/user-mailer.js";\n${homeWith(
        'async index() { this.render({ plain: (await UserMailer.with().welcome("a@example.com").message()).text }) }',
      )}`,
    });
    const { url } = await app.serve(["dev"]);
    expect((await request(url)).body).toContain(`${url}/`);
  });

  it.skipIf(!chromiumPath)("reloads the browser", async () => {
    const app = project();
    const { url } = await app.serve(["dev"]);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page, errors } = await openPage(browser);
    await page.goto(url);
    app.write({ "app/views/home/index.html.ets": "<h1>Edited</h1>" });
    await page.getByRole("heading", { name: "Edited" }).waitFor();
    expect(errors).toEqual([]);
  });
});

describe("build and start", () => {
  it("refuse to go on without a build, or with a template that does not compile", async () => {
    const app = project();
    expect(await app.millrace("start")).toMatchObject({ code: 1, output: expect.stringContaining("npm run build") });
    app.write({ "app/views/home/_unused.html.ets": "\n<%= 1 + %>" });
    expect(await app.millrace("build")).toMatchObject({
      code: 1,
      output: expect.stringContaining("_unused.html.ets:2:"),
    });
    expect(existsSync(join(app.root, "dist"))).toBe(false);
  });

  it("fingerprint assets, explain a bad setting, and let a stream finish on SIGTERM", async () => {
    const app = project();
    app.write({
      "app/assets/application.css": `a { background: url("img/dot.svg#x") }${" ".repeat(300)}`,
      "app/assets/img/dot.svg": "<svg/>",
      "app/views/home/index.html.ets": `held<% await new Promise((resolve) => process.once("SIGTERM", resolve)) %>finished`,
    });
    expect((await app.millrace("build")).code).toBe(0);
    const server = await app.serve(["start", "--workers", "2"]);
    const reply = await openStream(server.url);
    await reply.until("held");

    const stylesheet = await request(server.url + /\/assets\/application-\w+\.css/.exec(reply.body)![0], {
      headers: { "accept-encoding": "br" },
    });
    expect(stylesheet.headers).toMatchObject({
      "content-encoding": "br",
      "cache-control": expect.stringContaining("immutable"),
    });
    expect((await request(`${server.url}/assets/${/"(img\/dot-\w+\.svg)#x"/.exec(stylesheet.body)![1]}`)).body).toBe(
      "<svg/>",
    );
    expect((await request(`${server.url}/up`)).status).toBe(200);

    const { port } = new URL(server.url);
    for (const [args, env, message] of [
      [["--port", port], {}, /^Port \d+ is already in use/],
      [["--port", port, "--workers", "2"], {}, /^Port \d+ is already in use[^\n]*\n$/],
      [["--port", "http"], {}, /^The port must be a number/],
      [["--port", "0"], { SECRET_KEY_BASE: "short" }, /SECRET_KEY_BASE/],
      [["--prot", "1"], {}, /Did you mean "port"/],
    ] as const) {
      const { code, output } = await attempt([process.execPath, MILLRACE, "start", ...args], app.root, {
        HOST: "127.0.0.1",
        ...env,
      });
      expect([code, output]).toEqual([1, expect.stringMatching(message)]);
      expect(output).not.toMatch(/\n +at /);
    }

    server.child.kill("SIGTERM");
    expect(await reply.finished()).toMatchObject({ isComplete: true, body: expect.stringContaining("finished") });
    expect(await server.ended).toMatchObject({
      code: 0,
      output: expect.stringMatching(/"path":"\/","status":200,"outcome":"complete"/),
    });
  });

  it("replace a worker that dies", async () => {
    const app = project();
    app.write({ [HOME]: homeWith("index() { this.render({ plain: process.pid }) }") });
    await app.millrace("build");
    const { url } = await app.serve(["start", "--workers", "2"]);
    const pids = new Set<string>();
    const see = (count: number) =>
      vi.waitFor(
        async () =>
          expect(
            pids.add(
              await (await fetch(url, { signal: AbortSignal.timeout(1000), headers: { connection: "close" } })).text(),
            ).size,
          ).toBe(count),
        { timeout: 30_000 },
      );
    await see(2);
    process.kill(Number([...pids][0]), "SIGKILL");
    await see(3);
  });
});

it("routes prints the table", async () => {
  expect((await project().millrace("routes")).output).toBe(
    "Helper    Verb  Pattern  Action\nrootPath  GET   /        home#index\n",
  );
});

describe("generate", () => {
  it("refuses what cannot work before it writes anything", async () => {
    const app = project("database", "sqlite");
    const before = app.files();
    for (const [words, message] of [
      ["scaffold 9Lives name", /cannot be a name/],
      ["scaffold ../Post name", /cannot be a name/],
      ["scaffold Class name", /"class" already means/],
      ["scaffold Session name", /"session" already means/],
      ["scaffold Post title:strnig", /Did you mean "string"/],
      ["scaffold Post title title", /given twice/],
      ["model Post errors", /has "errors" already/],
      ["model Post author:references", /Author is not one/],
      ["model Post author:references:uniq", /cannot be a reference/],
      ["controller Pages render", /cannot be an action/],
      ["scafold Post", /Did you mean "scaffold"/],
    ] as const) {
      expect(await app.millrace("generate", ...words.split(" ")), words).toMatchObject({
        code: 1,
        output: expect.stringMatching(message),
      });
    }
    expect(app.files()).toEqual(before);
  });

  it("overwrites nothing without --force, and adds a route once", async () => {
    const app = project();
    const generate = (...flags: string[]) => app.millrace("generate", "controller", "Pages", "about", ...flags);
    app.write({ "config/routes.ts": `\ufeff${app.read("config/routes.ts").replaceAll("\n", "\r\n")}` });
    await generate();
    app.write({ "app/views/pages/about.html.ets": "mine" });
    expect([(await generate()).code, app.read("app/views/pages/about.html.ets")]).toEqual([1, "mine"]);
    expect([(await generate("--force")).code, app.read("app/views/pages/about.html.ets")]).toEqual([
      0,
      expect.stringContaining("<h1>"),
    ]);
    expect(app.read("config/routes.ts").match(/r\.get\(.*\r\n/g)).toHaveLength(1);
  });
});

describe("create-app", () => {
  const create = (cwd: string, ...args: string[]) =>
    attempt([process.execPath, `${REPOSITORY}bin/create-app.js`, ...args], cwd);

  it("refuses a folder that is not empty", async () => {
    const folder = folderWith({ "shop/notes.txt": "mine" });
    expect(await create(folder, "shop")).toMatchObject({
      code: 1,
      output: expect.stringContaining("not an empty folder"),
    });
    expect(readdirSync(join(folder, "shop"))).toEqual(["notes.txt"]);
  });

  it("can leave out the database and the install", async () => {
    const folder = folderWith();
    expect((await create(folder, "My Café", "--database", "none", "--skip-install")).code).toBe(0);
    const names = readdirSync(join(folder, "My Café"));
    expect(names).toEqual(expect.arrayContaining([".env", ".gitignore", ".vscode", "README.md", "vendor"]));
    expect(names.filter((name) => ["db", "node_modules"].includes(name))).toEqual([]);
  });
});
