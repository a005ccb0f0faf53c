import { spawnSync } from "node:child_process";
import { afterAll, expect, it } from "vitest";
import { MILLRACE } from "../support/processes.js";
import { newProject } from "../support/project.js";

const project = newProject();
project.write({ "app/models/tide.ts": "export class Tide { static level = async (): Promise<number> => 4; }" });
afterAll(project.remove);

const typed = (input: string, NODE_ENV = "development") =>
  spawnSync(process.execPath, [MILLRACE, "console"], {
    cwd: project.root,
    input,
    encoding: "utf8",
    env: { PATH: process.env.PATH, NODE_ENV },
  });

it("runs lines one after another, with the app and its models", () => {
  const input = "const level = await Tide.level()\nif (level) {\n  console.log(app.env)\n}\nlevel + 1\n";
  expect(typed(input)).toMatchObject({ status: 0, stdout: "development\n5\n" });
});

it("imports the app's packages and files", () => {
  const input = '[typeof (await import("zod")).z, (await import("./app/models/tide.js")).Tide === Tide]';
  expect(typed(input)).toMatchObject({ status: 0, stdout: "[ 'object', true ]\n" });
});

it.each(["missing()", "await Promise.reject(new Error('missing'))"])("stops at %s", (line) => {
  const { status, stdout, stderr } = typed(`${line}\nconsole.log("after")\n`);
  expect([status, /missing/.test(stdout + stderr), /after/.test(stdout)]).toEqual([1, true, false]);
});

it("loads the built app in production", async () => {
  expect(typed("", "production").stderr).toContain("has not been built");
  await project.millrace("build");
  expect(typed("[app.env, await Tide.level()]\n", "production").stdout).toBe("[ 'production', 4 ]\n");
});
