import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { APP_OPTIONS } from "@millrace/app/options";
import { engineOf } from "@millrace/view";
import { createViews, defineRoutes, record } from "millrace";
import { describe, expect, it, onTestFinished } from "vitest";
import { REPOSITORY, run } from "../support/processes.js";
import { newProject } from "../support/project.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "SECURITY.md",
  ...readdirSync(join(REPOSITORY, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page: string) => readFileSync(join(REPOSITORY, page), "utf8");

/** What the examples take for granted. */
const SURROUNDINGS = {
  "app/models/post.ts": `import { Model } from "millrace";
export class Post extends Model.with({ id: "integer", title: "string", content: "string", published: "boolean" }) {
  static all = async () => [new Post()];
  static find = async (id: unknown) => new Post({ id });
  update = (values: object) => this.assign(values).isValid();
}`,
  "app/controllers/posts-controller.ts": `import { Post } from "../models/post.js";
import { ApplicationController } from "./application-controller.js";
export class PostsController extends ApplicationController {
  post = new Post(); posts = Post.all(); index() {} publish() {} search() {}
}`,
  "app/views/posts/_post.html.ets": "<%= post.title %>",
  "config/routes.ts": `import { defineRoutes } from "millrace";
import { PostsController } from "../app/controllers/posts-controller.js";
export const routes = defineRoutes((r) => r.resources("posts", PostsController));`,
};

/** An example is a file, named in its first line, or else a template whose output is the next block. */
function examplesIn(page: string) {
  const blocks = [...read(page).matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, code]) => ({
    language,
    code: code!,
  }));
  return blocks.flatMap(({ language, code }, index) => {
    const file = /^(?:\/\/|<%#) ([\w/.-]+\.e?ts)\b/.exec(code)?.[1];
    return language === "ts" || language === "erb" ? { code, file, output: blocks[index + 1]?.code } : [];
  });
}

describe.each(PAGES)("%s", (page) => {
  // The tutorial has a test of its own.
  const examples = page === "docs/tutorial.md" ? [] : examplesIn(page);
  const files = Object.fromEntries(examples.flatMap(({ file, code }) => (file ? [[file, code]] : [])));
  // A page that begins with generators continues in the app that they make.
  const generators = [...read(page).matchAll(/^npx millrace (generate [^#\n]*)/gm)].map(([, words]) =>
    words!.trim().split(/ +/),
  );

  it("links only to what exists", () => {
    for (const [, path, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]+))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      expect(existsSync(join(REPOSITORY, target)), target).toBe(true);
      if (anchor) expect(read(target).toLowerCase().replaceAll(" ", "-")).toContain(`#-${anchor}\n`);
    }
  });

  if (Object.keys(files).length > 0) {
    it("has files that boot and pass millrace check", async () => {
      const project = generators.length > 0 ? newProject("database", "sqlite") : newProject();
      onTestFinished(project.remove);
      for (const words of generators) expect(await project.millrace(...words)).toMatchObject({ code: 0 });
      project.write({ ...(generators.length === 0 && SURROUNDINGS), ...files });
      expect(await project.millrace("check")).toEqual({ code: 0, output: expect.stringContaining("No errors") });
      const tests = Object.keys(files).filter((file) => file.startsWith("tests/"));
      if (generators.length > 0 && tests.length > 0)
        expect(await run(["npx", "vitest", "run", ...tests], project.root)).toMatch(/Tests +\d+ passed/);
    }, 120_000);
  }

  for (const { code, output } of examples.filter(({ file }) => !file)) {
    it(`shows the output of ${code.slice(0, 30)}`, async () => {
      const views = createViews({ routes: defineRoutes((r) => r.resources("posts", class PostsController {})) });
      expect(await views.render({ inline: code, locals: { post: record("Post", { id: 7 }) } })).toBe(output);
    });
  }
});

it("has a testing example that passes on a scaffold", async () => {
  const project = newProject("database", "sqlite");
  onTestFinished(project.remove);
  await project.millrace("generate", "scaffold", "Post", "title", "published:boolean");
  project.write({ "tests/manual.test.ts": examplesIn("docs/testing.md")[0]!.code });
  expect(await run(["npx", "vitest", "run", "tests/manual.test.ts"], project.root)).toMatch(/2 passed/);
}, 90_000);

it("names every helper and every option", () => {
  const engine = engineOf(createViews());
  const missingFrom = (page: string, names: readonly string[]) =>
    names.filter((name) => !read(page).includes(`\`${name}\``));
  const { names } = engine.helperSet();
  const isVariant = (name: string) =>
    /^(pathTo|urlTo)|(Path|Url)$/.test(name) || names.some((other) => `${other}Tag` === name);
  expect(
    missingFrom(
      "docs/helpers-and-forms.md",
      names.filter((name) => !isVariant(name)),
    ),
  ).toEqual([]);
  expect(missingFrom("docs/configuration.md", [...APP_OPTIONS, ...Object.keys(engine.settings)])).toEqual([]);
});
