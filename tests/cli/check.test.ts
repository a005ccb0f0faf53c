import { afterAll, beforeAll, expect, it } from "vitest";
import { newProject } from "../support/project.js";

const POST = `<% import type { Post } from "../../models/post.js" %>\n`;

const CODE = {
  "app/models/post.ts": "export class Post { id = 1; title = ''; tags: string[] = [] }",
  "app/helpers/application-helper.ts": `import type { ControllerView } from "millrace";
export const appName = () => "App";
export function badge(this: ControllerView, count: number) { return this.tag.b(count, { href: this.postsPath() }); }`,
  "app/controllers/posts-controller.ts": `import { Post } from "../models/post.js";
import { ApplicationController } from "./application-controller.js";
export class PostsController extends ApplicationController {
  static { this.helperMethod("isOwner"); }
  post = new Post();
  posts = Promise.resolve([this.post]);
  index() { this.render("index", { locals: { label: "a", params: 1 } }); }
  protected isOwner(post: Post) { return post.id === 1; }
}`,
  "config/routes.ts": `import { defineRoutes } from "millrace";
import { PostsController } from "../app/controllers/posts-controller.js";
export const routes = defineRoutes((r) => r.resources("posts", PostsController, (posts) => posts.resources("notes", PostsController)));`,
  "app/views/posts/_card.html.ets": `${POST}<%# locals: { post: Post; compact?: boolean } %>\n<%= post.title %><%= compact %>`,
};

/** Each holds one mistake, at the place marked with ‸. */
const MISTAKES: [source: string, message: RegExp][] = [
  [`${POST}<%# locals: { post: Post } %>\n<h1>é😀 <%= post.‸titel %></h1>`, /'titel' does not exist.*'title'/],
  [`one\n<%= render(‸"card") %>`, /'post' is missing/s],
  [`<%= render("card", { post: this.post, ‸compcat: true }) %>`, /'compcat' does not exist/],
  [`<%= render({ partial: "card", locals: { ‸post: 1 } }) %>`, /'number' is not assignable to type 'Post'/],
  [`<%= render({ partial: "card", as: "post", collection: ‸["a"] }) %>`, /'string' is not assignable to type 'Post'/],
  [`<%= render({ partial: "card", as: "post", collection: ‸this.posts }) ?? "None" %>`, /Await it first/],
  [`<%= render(‸"crad") %>`, /no partial posts\/_crad.*"posts\/_card"/],
  [
    `<%= render({ partial: "card", as: "post", collection: [], spacerTemplate: ‸"rule" }) %>`,
    /no partial posts\/_rule/,
  ],
  [`<% ‸linkTo("a", "/") %>`, /never printed/],
  [`<% ‸formWith({ url: "/" }, () => { %>a<% }) %>`, /never printed/],
  [`<%= this.‸pots %>`, /'pots' does not exist/],
  [`<%= badge(‸"1") %>`, /'string' is not assignable to parameter of type 'number'/],
  [`<%= isOwner(‸1) %>`, /not assignable to parameter of type 'Post'/],
  [`<%= ‸postPath() %>`, /Expected 1-2 arguments/],
  [`<%= ‸psotsPath() %>`, /Did you mean "postsPath"/],
  [`<%= truncate("a", { ‸lenght: 1 }) %>`, /'lenght' does not exist/],
  [`<%= formWith({ model: this.post }, (f) => { %><%= f.textField(‸"titel") %><% }) %>`, /"titel"/],
  [`<%# locals: {} %><%= ‸title %>`, /"title" is not a local/],
  [`<%# locals: { post: ‸Pots } %>`, /Cannot find name 'Pots'/],
  [`a\r\nb\r\n<% if (true) ‸{ %>`, /never closed/],
];

const SOUND = {
  "posts/index": `<% this.heading = "A" %><%= label %><%= params + 1 %><%= render({ partial: "card", as: "post", collection: this.posts }) %>
<% for (const post of await this.posts) { %><%= postNotePath(post, 1) %><%= render("card", { post }) %><% } %>
<% const row = (text: string) => { %><i><%= text %></i><% } %><%= row("a") || "none" %>
<% this.post.tags.forEach((name) => { %><%= name %><% }) %><% cache(this.post, () => { %>a<% }) %>
<% contentFor("side", () => { %>b<% }) %><%= this.heading %><%= JSON.stringify({ yield: 1, notice }) %>`,
  "posts/_tag":
    "<%= tag.name %><%= tagCounter %><%= anything.at.all.map((x) => x.y) %><%= typeof missing %><%= localAssigns.z %>",
  "shared/_menu": `<%= this.whatever.it.is %><%= isOwner(1) %><%= render("card") %><%= yield(1, "a") %>`,
  "shared/_typed": "<%# this: PostsController %><%= this.post.title.toUpperCase() %>",
};

let project: ReturnType<typeof newProject>;
let result: { code: number; output: string };

beforeAll(async () => {
  project = newProject();
  project.write(CODE);
  project.write(
    Object.fromEntries(Object.entries(SOUND).map(([name, source]) => [`app/views/${name}.html.ets`, source])),
  );
  project.write(
    Object.fromEntries(
      MISTAKES.map(([source], index) => [`app/views/posts/wrong${index}.html.ets`, source.replace("‸", "")]),
    ),
  );
  project.write({
    "app/views/shared/_wrong.html.ets": "<%# this: PostsController %>\n<%= this.nope %>",
    "app/assets/tsconfig.json":
      '{ "compilerOptions": { "lib": ["es2023", "dom"], "types": [], "skipLibCheck": true } }',
    "app/assets/wrong.ts": "document.titel;",
    "tsconfig.json": project.read("tsconfig.json").replace('"include"', '"exclude": ["app/assets"], "include"'),
    "app/controllers/wrong.ts": `import { Controller } from "millrace";\nexport const path = (c: Controller) => c.routes.psotPath(1);`,
  });
  result = await project.millrace("check");
});
afterAll(() => project.remove());

const reports = () => result.output.split(/\n(?=app\/|Found)/);

it.each(MISTAKES.map((mistake, index) => [...mistake, index] as const))("points at %s", (source, message, index) => {
  const before = source.slice(0, source.indexOf("‸")).split("\n");
  const own = reports().filter((report) => report.startsWith(`app/views/posts/wrong${index}.html.ets`));
  expect(own).toEqual([expect.stringContaining(`.ets:${before.length}:${before.at(-1)!.length + 1} - `)]);
  expect(own[0]).toMatch(message);
});

it("types a declared this, and this.routes", () => {
  expect(result.output).toMatch(/shared\/_wrong.html.ets:2:10 - Property 'nope'/);
  expect(result.output).toMatch(/controllers\/wrong.ts:2:\d+ - Property 'psotPath'/);
});

it("checks browser code by its own tsconfig", () => {
  expect(result.output).toMatch(/assets\/wrong.ts:1:10 - Property 'titel' does not exist on type 'Document'/);
});

it("raises no false alarm, and fails the command", () => {
  expect(reports().filter((report) => !report.split(":")[0]!.includes("wrong"))).toEqual([
    `Found ${MISTAKES.length + 3} errors.\n`,
  ]);
  expect(result.code).toBe(1);
});
