import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { initdbPath, startPostgres } from "../support/postgres.js";
import { REPOSITORY, run } from "../support/processes.js";
import { newProject } from "../support/project.js";

vi.setConfig({ testTimeout: 180_000 });

const FIELDS =
  "name note:text count:integer weight:float price:decimal paid:boolean dueOn:date opens:time sentAt:datetime";

function project(...layers: string[]) {
  const app = newProject(...layers);
  onTestFinished(app.remove);
  return {
    ...app,
    async generate(...commands: string[]) {
      for (const words of commands)
        expect(await app.millrace("generate", ...words.split(" "))).toMatchObject({
          code: 0,
          output: expect.not.stringContaining(" not "),
        });
    },
    check: async () => (await app.millrace("check")).output,
    test: () => run(["npx", "vitest", "run"], app.root),
    script: (file: string) => run([process.execPath, "--import", "tsx", file], app.root, { NODE_ENV: "development" }),
  };
}

it.for(initdbPath ? ["sqlite", "postgres"] : ["sqlite"])(
  "generated code passes its check and tests on %s",
  async (layer) => {
    const app = project("database", layer);
    if (layer === "postgres") {
      const postgres = await startPostgres();
      onTestFinished(postgres.stop);
      app.write({ ".env": `${app.read(".env")}DATABASE_URL=${postgres.urlFor("shop")}\n` });
    }
    await app.generate("authentication", "model Page title");
    expect(app.read("package.json") + app.read("config/app.ts")).not.toMatch(/file-type|storage/);
    await app.generate(
      `scaffold Admin/LineItem ${FIELDS} page:references user:references checker:references:User:optional photo:attachment scans:attachments`,
    );

    expect(app.read("app/models/admin/line-item.ts").trimEnd().split("\n").length).toBeLessThanOrEqual(20);
    expect(app.read("app/models/user.ts")).toContain(
      'get checkerLineItems() { return this.hasMany(AdminLineItem, { foreignKey: "checkerId", dependent: "nullify" }); }',
    );
    expect(app.read("app/models/page.ts")).toContain("this.hasMany(AdminLineItem");
    expect(app.read("app/views/admin/line_items/_form.html.ets")).toContain(
      'collectionSelect("pageId", pageChoices, "id", "title"',
    );
    expect(app.read("db/migrations/0002_create_admin_line_items.sql")).toMatch(/CREATE INDEX .*page_id/);
    expect(app.read("config/app.ts")).toContain("services: [database, jobs, mail, storage],");
    expect(JSON.parse(app.read("package.json")).dependencies).toHaveProperty("file-type");
    expect(await app.check()).toContain("No errors");
    expect(await app.test()).toMatch(/Tests +20 passed/);
  },
);

/** An app as 0.1.0 generated it, with one model, and a row in its database. */
async function olderApp() {
  const app = project("database", "sqlite");
  for (const path of ["app/models/application-record.ts", "db/schema/columns.ts"]) rmSync(join(app.root, path));
  cpSync(join(REPOSITORY, "tests/cli/app-0.1.0"), app.root, { recursive: true });
  await app.script("db/migrate.ts");
  app.write({
    "add.ts":
      'import { Wheel } from "./app/models/wheel.js"; await new Wheel({ name: "Oak" }).save(); console.log((await Wheel.all()).length);',
  });
  expect(await app.script("add.ts")).toBe("1\n");
  return app;
}

it("an app of 0.1.0 takes a scaffold that refers to one of its models", async () => {
  const app = await olderApp();
  await app.generate("scaffold Spoke name cutOn:date wheel:references");
  expect(await app.check()).toContain("No errors");
  expect(await app.test()).toMatch(/Tests +9 passed/);
});

it("an app of 0.1.0 gets accounts that leave its pages open", async () => {
  const app = await olderApp();
  await app.generate("authentication");
  expect(await app.check()).toContain("No errors");
  expect(await app.test()).toMatch(/Tests +8 passed/);
});

it("mailers, jobs and live updates pass their check and tests, with no database too", async () => {
  const app = project();
  await app.generate("mailer Admin/Report weekly sign_off", "job Admin/Cleanup", "live", "live");
  expect(app.read("config/app.ts")).toContain("services: [jobs, mail, live]");
  expect(Object.keys(JSON.parse(app.read("package.json")).dependencies)).toEqual(["nodemailer"]);
  expect(await app.check()).toContain("No errors");
  expect(await app.test()).toMatch(/Tests +4 passed/);
  expect(await app.millrace("generate", "mailer", "User", "mail")).toMatchObject({ code: 1 });
});

it("an app of 0.1.0 keeps its data and migrations through the manual's upgrade", async () => {
  const app = await olderApp();
  const [, code] = /```js\n(\/\/ db\/index\.ts.*?)```/s.exec(app.read("../../docs/upgrading.md"))!;
  app.write({ "db/index.ts": code! });
  await app.generate("model Spoke name");
  await app.script("db/migrate.ts");
  expect(await app.script("add.ts")).toBe("2\n");
  expect(await app.check()).toContain("No errors");
  expect(await app.test()).toMatch(/Tests +3 passed/);
});
