import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { attempt, REPOSITORY } from "../support/processes.js";
import { newProject } from "../support/project.js";
import { positionIn, startEditor } from "./language-client.js";

vi.setConfig({ testTimeout: 90_000 });

const PAGE = "app/views/posts/draft.html.ets";
const CONTROLLER = "app/controllers/posts-controller.ts";
const CARD = "app/views/posts/_card.html.ets";
const MAILER = "app/mailers/post-mailer.ts";
const LETTER = "app/views/post_mailer/published.text.ets";
const POST = `<% import type { Post } from "../../models/post.js" %>\n`;

const app = newProject("database", "sqlite");
let editor: Awaited<ReturnType<typeof startEditor>>;

const typed = (source: string) => editor.type(PAGE, source);
const change = (file: string, from: string | RegExp, to: string) =>
  app.write({ [file]: app.read(file).replace(from, to) });

/** Saves files. What the mapper writes in answer reaches the editor's watcher in its turn. */
async function saved(files: Record<string, string>, page: ReturnType<typeof typed>) {
  app.write(files);
  editor.watch();
  await page.errors();
  editor.watch();
  return page.errors();
}

beforeAll(async () => {
  expect(await app.millrace("generate", "scaffold", "Post", "title", "content:text", "dueOn:date")).toMatchObject({
    code: 0,
  });
  change(
    CONTROLLER,
    /extends ApplicationController \{/,
    `$&\n  static { this.helperMethod("isOwner"); }\n  /** What the page is called. */\n  heading = "";\n  protected isOwner() { return true; }`,
  );
  app.write({
    [PAGE]: "",
    [CARD]: `${POST}<%# locals: { post: Post; compact?: boolean } %>\n<%= post.title %><%= compact && this.heading %>`,
    "app/views/posts/cards.html.ets": `<%= render("card", { post: this.post, compact: true }) %>`,
    "config/mail.ts": `import { createMail } from "millrace/mail";\nexport const mail = createMail();`,
    [MAILER]: `import { mail } from "../../config/mail.js";
import { Post } from "../models/post.js";
export class PostMailer extends mail.Mailer { greeting = ""; post = new Post(); }`,
    [LETTER]: "<%= this.greeting %> <%= this.post.title %>",
    "app/models/note.ts": "export class Note { text = '' }",
    "app/models/label.ts": "export class Label { word = '' }",
    "app/views/labels/_label.html.ets": `<%# locals: { label: { word: string }; size: number } %>`,
    "app/helpers/application-helper.ts": `${app.read("app/helpers/application-helper.ts")}\n/** Says it loudly. */\nexport const shout = (text: string) => text.toUpperCase();\n`,
  });
  rmSync(join(app.root, ".millrace"), { recursive: true, force: true });
  editor = await startEditor(app.root);
});
afterEach(() => editor.close(CONTROLLER));
afterAll(async () => {
  await editor?.stop();
  app.remove();
});

describe("completion", () => {
  it.each([
    ["<%= this.‸ %>", "heading"],
    ["<%= this.post.‸ %>", "title"],
    ["<%= this.post.‸%>", "title"],
    ["<%= this.post.ti‸ %>", "title"],
    ["<h1><%= this.post.‸</h1>\n<%= this.heading %>", "title"],
    ["<%= this.post.‸", "title"],
    ["<% if (this.post.‸) { %>\n<p>", "title"],
    ["<% if (this.post.‸ %>", "title"],
    ["<%= linkTo(this.post.‸, 'a') %>", "title"],
    ["<%= linkTo(this.post?.‸ %>", "title"],
    ["<% for (const each of [this.post]) { %>\n<%= each.‸ %>", "title"],
    ["<% } %><%= this.post.‸ %>", "title"],
    [`<%= 1 + %><%= \`\${this.post.‸}\` %>`, "title"],
    ["<%= formWith({ model: this.post }, (f) => { %>\n<%= f.‸ %>", "textField"],
    ['<%= formWith({ model: this.post }, (f) => { %>\n<%= f.textField("‸") %><% }) %>', "title"],
    ["<%= ‸ %>", "linkTo"],
    ["<% ‸ %>", "contentFor"],
    ["<%= lin‸ %>", "linkTo"],
    ["<%= lin‸%>", "linkTo"],
    ["<%= sh‸ %>", "shout"],
    ["<%= isO‸ %>", "isOwner"],
    ["<%= th‸ %>", "this"],
    ["<%= JS‸ %>", "JSON"],
    ["<%= linkTo('a', edit‸) %>", "editPostPath"],
    ["<%= formWith({ model: this.post }, (f) => { %><%= f‸ %><% }) %>", "flash"],
    ["<% const total = 1 %><% if (total) { %><%= t‸ %>", "total"],
    ["<%= [1].map((count) => co‸) %>", "count"],
    ["<%# locals: { compact: boolean } %><%= co‸ %>", "compact"],
    ["<%= truncate('a', { ‸ }) %>", "omission"],
    ["<%= truncate('a', { om‸ }) %>", "omission"],
    ["<%= truncate('a', { om‸ %>", "omission"],
    ["<%= postPath(1, { ‸ }) %>", "anchor"],
    ['<%= render("‸") %>', "card"],
    ['<%= render("ca‸ %>', "posts/card"],
    ['<%= render({ partial: "la‸" }) %>', "labels/label"],
    ['<%= render("card", { ‸ }) %>', "compact"],
    ["\uFEFFé😀\r\n<% if (true) { %>\r\n<% } %>\r\n<% else { %>\r\n😀 <%= this.post.‸ %>", "title"],
  ])("in %j offers %s", async (source, label) => {
    expect(await typed(source).completions()).toContain(label);
  });

  it("offers nothing in markup, and none of the translation's own names", async () => {
    expect(await typed("<p>thi‸s</p><%= 1 %>").completions()).toEqual([]);
    expect((await typed("<%= a‸ %>").completions()).filter((label) => label.startsWith("$"))).toEqual([]);
  });
});

it("gives a mailer's template the mailer's fields and helpers", async () => {
  onTestFinished(() => editor.close(LETTER));
  expect(await editor.type(LETTER, "<%= this.‸").completions()).toContain("greeting");
  expect(await editor.type(LETTER, "<%= po‸ %>").completions()).toContain("postUrl");
  expect(await editor.type(LETTER, "<%= this.heading %>\n<%= l(this.post.dueOn) %>").errors()).toEqual([
    expect.stringContaining(`${LETTER}:1:10 - Property 'heading'`),
    expect.stringMatching(/:2:7 - .*null/),
  ]);
});

describe("navigation", () => {
  it.each([
    ["<%= this.hea‸ding %>", "What the page is called."],
    ["<%= sho‸ut('a') %>", "Says it loudly."],
    ["<%= hasCon‸tentFor('a') %>", "Whether a slot holds anything"],
    ["<%= editPost‸Path(1) %>", "/posts/:id/edit"],
    ["<%= this.post.ti‸tle %><% if (", "title: string"],
  ])("hovers in %s", async (source, text) => {
    expect(await typed(source).hover()).toContain(text);
  });

  it.each([
    ["<%= this.hea‸ding %>", CONTROLLER],
    ["<%= isO‸wner() %>", CONTROLLER],
    ["<%= sho‸ut('a') %>", "app/helpers/application-helper.ts"],
    ['<%= render("ca‸rd", { post: this.post }) %>', `${CARD}:1:1`],
    ['<%= render("card", { po‸st: this.post }) %>', `${CARD}:2:15`],
    ["<%# locals: { size: number } %><%= si‸ze %>", `${PAGE}:1:15`],
    ["<%= this.post.ti‸tle %>", "db/schema"],
  ])("goes from %s to its definition", async (source, place) => {
    expect(await typed(source).definitions()).toEqual([expect.stringContaining(place)]);
  });

  it("finds references in templates, saved or not", async () => {
    expect(await typed("😀 <%= this.hea‸ding %>").references()).toEqual([
      expect.stringContaining(CONTROLLER),
      `${CARD}:3:38`,
      `${PAGE}:1:13`,
    ]);
  });
});

describe("rename", () => {
  function applied(text: string, edits: any[]) {
    const lines = text.split("\n");
    for (const { range, newText } of edits.toSorted((a, b) => b.range.start.character - a.range.start.character)) {
      const line = lines[range.start.line]!;
      lines[range.start.line] = line.slice(0, range.start.character) + newText + line.slice(range.end.character);
    }
    return lines.join("\n");
  }

  it("of a controller's field changes the templates", async () => {
    const source = "é😀\r\n😀<%= this.heading %><%= render(this.heading) %><% if (this.heading) { %>";
    typed(source);
    const edits = await editor.type(CONTROLLER, app.read(CONTROLLER).replace("heading", "hea‸ding")).rename("caption");
    expect(Object.keys(edits).sort()).toEqual([CONTROLLER, CARD, PAGE]);
    expect(applied(source, edits[PAGE]!)).toBe(source.replaceAll("heading", "caption"));
    expect(applied(app.read(CARD), edits[CARD]!)).toContain("compact && this.caption %>");
  });

  it("of a model's attribute changes its table and the templates", async () => {
    const edits = await typed("<%= this.post.ti‸tle %>").rename("name");
    expect(Object.keys(edits)).toEqual(
      expect.arrayContaining([expect.stringContaining("db/schema"), CARD, PAGE, LETTER]),
    );
    expect(applied(app.read(CARD), edits[CARD]!)).toContain("<%= post.name %>");
  });

  it("of a column, from the schema, changes the templates", async () => {
    const schema = "db/schema/posts.ts";
    const edits = await editor.type(schema, app.read(schema).replace("title:", "ti‸tle:")).rename("name");
    editor.close(schema);
    expect(applied(app.read(LETTER), edits[LETTER]!)).toContain("<%= this.post.name %>");
  });

  it("of a mailer's field changes its templates", async () => {
    const edits = await editor.type(MAILER, app.read(MAILER).replace("greeting", "gr‸eeting")).rename("hello");
    editor.close(MAILER);
    expect(applied(app.read(LETTER), edits[LETTER]!)).toContain("<%= this.hello %>");
  });

  it("of a declared local changes its uses and those who pass it", async () => {
    const edits = await editor.type(CARD, app.read(CARD).replace("= compact", "= com‸pact")).rename("small");
    editor.close(CARD);
    expect(applied(app.read(CARD), edits[CARD]!)).toBe(app.read(CARD).replaceAll("compact", "small"));
    expect(Object.keys(edits).sort()).toEqual([CARD, "app/views/posts/cards.html.ets"]);
  });

  it("of a helper or a variable changes each use once", async () => {
    const source = "<% const a = 'x' %><%= shout(a) %><%= shout(a) %>";
    expect(applied(source, (await typed(source.replace("shout", "sh‸out")).rename("yell"))[PAGE]!)).toBe(
      source.replaceAll("shout", "yell"),
    );
    expect(applied(source, (await typed(source.replace("(a", "(‸a")).rename("b"))[PAGE]!)).toBe(
      "<% const b = 'x' %><%= shout(b) %><%= shout(b) %>",
    );
  });
});

describe("errors", () => {
  const MODELS = `<% import type { Note } from "../../models/note.js" %><% import type { Label } from "../../models/label.js" %><%# locals: { note: Note; labels: Label[]; date: Date | null } %>\n`;
  const MISTAKES: [source: string, message: RegExp][] = [
    ["<h1>é😀 <%= this.post.‸titel %></h1>", /'titel' does not exist/],
    ["é\r\n<% if (this.post) { %>\r\n<% } %>\r\n<% else { %>\r\n😀<%= this.‸pots %><% } %>", /'pots'/],
    ["a\r😀<%= this.‸pots %>", /'pots'/],
    ["<%= this.post.‸ %>", /ends too early/],
    ["é😀<%= ‸@post.title %>", /field is this.post, not @post/],
    ["<% if (this.post) ‸{ %>\n<p>", /never closed/],
    ["a\n‸<%= this.post", /tag is never closed/],
    ["<%# locals: { post: ‸} %>", /Locals are declared as an object type/],
    ['<%= render(‸"crad") %>', /no partial posts\/_crad/],
    ['<%= render(‸"card") %>', /'post' is missing/],
    ["<%= ‸psotsPath() %>", /Did you mean "postsPath"/],
    ["<%= ‸postPath() %>", /Expected 1-2 arguments/],
    ['<% ‸linkTo("a", "/") %>', /never printed/],
    ["<% shout(‸1) %>", /'number' is not assignable/],
    ["<% this.‸nope() %>", /'nope'/],
    [
      '<%= render({ partial: "card", as: "post", collection: ‸Promise.resolve([this.post]) }) ?? "" %>',
      /Await it first/,
    ],
    ["<%= l(‸null) %>", /'null' is not assignable/],
    [`${MODELS}<%= l(‸date) %>`, /'Date \| null' is not assignable/],
    [`${MODELS}<%= localize(‸date, { format: "long" }) %>`, /'Date \| null' is not assignable/],
    [`${MODELS}<%= render(‸note) %>`, /no partial notes\/_note/],
    [`${MODELS}<%= render(‸Promise.resolve([note])) %>`, /no partial notes\/_note/],
    [`${MODELS}<%= render({ collection: ‸[note] }) %>`, /no partial notes\/_note/],
    [`${MODELS}<%= render(‸labels) %>`, /'size' is missing/],
    [
      `${MODELS}<%= render({ locals: { ‸size: "a" }, partial: labels }) %>`,
      /'string' is not assignable to type 'number'/,
    ],
    [`${MODELS}<%= ‸note[note.text] %>`, /implicitly has an 'any' type/],
  ];
  const SOUND = [
    `${MODELS}<%= l(date, { default: "Never" }) %><%= render(labels, { size: 1 }) %><%= render([this.post]) %>`,
    `${MODELS}<% const [collection, locals] = [labels, { size: 1 }] %><%= render({ collection, locals }) ?? "" %>`,
    `${MODELS}<% const options = { default: "" } %><%= l(date, options) + l(date, { ...options }) %><%= date && l(date) %>`,
    "<% const seen = []; let last; const row = (a, { b }, ...c) => { %><%= seen.length + last %><% } %><%= row(1, { b: 2 }) %>",
    "<%= anything.map((x) => x.y) %><%= render(anything) %><% anything.go() %>",
  ];

  it.each(MISTAKES)("marks %j", async (source, message) => {
    const { line, character } = positionIn(source, source.indexOf("‸"));
    const errors = await typed(source).errors();
    expect(errors).toEqual([expect.stringContaining(`${PAGE}:${line + 1}:${character + 1} - `)]);
    expect(errors[0]).toMatch(message);
  });

  it.each(SOUND)("has nothing against %j", async (source) => {
    expect(await typed(source).errors()).toEqual([]);
  });

  it("stay while another tag is half typed", async () => {
    expect(await typed("\uFEFF\n<%= this.pots %><% if (this.post.) { %>").errors()).toHaveLength(2);
  });

  it("are not sought in a comment that holds a tag's opening", async () => {
    expect(await typed("<%# <%= this.pots %\\> %>\n<%= this.post. %>").errors()).toEqual([
      expect.stringContaining(`${PAGE}:2:`),
    ]);
  });

  it("are those of millrace check", async () => {
    const sources = [...MISTAKES.map(([source]) => source.replace("‸", "")), ...SOUND];
    const files = Object.fromEntries(sources.map((source, index) => [`app/views/posts/case${index}.html.ets`, source]));
    app.write(files);
    const { output } = await app.millrace("check");
    editor.watch();
    const shown: string[] = [];
    for (const [file, source] of Object.entries(files)) shown.push(...(await editor.type(file, source).errors()));
    for (const file of Object.keys(files)) {
      editor.close(file);
      rmSync(join(app.root, file));
    }
    editor.watch();
    expect(shown).toHaveLength(MISTAKES.length);
    expect(output.match(/^\S+:\d+:\d+ - .*/gm)!.sort()).toEqual(shown.map((error) => error.split("\n")[0]).sort());
  });
});

describe("without a restart", () => {
  it("knows a template that comes, changes or goes", async () => {
    const page = typed('<%= render("fresh") %>');
    const file = "app/views/posts/_fresh.html.ets";
    expect(await page.errors()).toEqual([expect.stringContaining("no partial")]);
    expect(await saved({ [file]: "new" }, page)).toEqual([]);
    expect(await saved({ [file]: "<%# locals: { size: number } %>" }, page)).toEqual([
      expect.stringContaining("'size'"),
    ]);
    rmSync(join(app.root, file));
    expect(await saved({}, page)).toEqual([expect.stringContaining("no partial")]);
  });

  it("knows a new route and a new helper, and outlives an app that does not load", async () => {
    const page = typed("<%= aboutPath() %><%= whisper('a') %>");
    const [routes, helpers] = ["config/routes.ts", "app/helpers/application-helper.ts"];
    const sound = app.read(routes);
    expect(await page.errors()).toHaveLength(2);
    expect(
      await saved({ [helpers]: `${app.read(helpers)}export const whisper = (text: string) => text;` }, page),
    ).toHaveLength(1);
    expect(await saved({ [routes]: `${sound}\nconsole.log("noise"); process.exit(1);` }, page)).toHaveLength(1);
    const more = sound.replace(/r\.root\(.*/, '$&\n  r.get("/about", HomeController, "index", { as: "about" });');
    expect(await saved({ [routes]: more }, page)).toEqual([]);
  });

  it("says why an app that has never loaded has no types", async () => {
    const broken = newProject();
    const routes = broken.read("config/routes.ts");
    broken.write({ "config/routes.ts": `${routes}throw new Error("No database");` });
    const other = await startEditor(broken.root);
    try {
      const page = other.type("app/views/home/index.html.ets", "<%= rootPath() %>");
      expect(await page.errors()).toEqual([expect.stringMatching(/until the app loads.*No database/)]);
      broken.write({ "config/routes.ts": routes });
      other.watch();
      expect(await page.errors()).toEqual([]);
    } finally {
      await other.stop();
      broken.remove();
    }
  });
});

it("leaves tsc a way to check the app", async () => {
  const tsc = join(REPOSITORY, "node_modules/typescript/bin/tsc");
  expect(await attempt([process.execPath, tsc, "--runExternalCode"], app.root)).toEqual({ code: 0, output: "" });
});
