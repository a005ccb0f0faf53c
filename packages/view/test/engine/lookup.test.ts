import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createViews, html, MissingTemplate, record } from "millrace";
import { describe, expect, test, vi } from "vitest";
import { folderWith } from "../../../../tests/support/folder.js";
import { failureOf, show } from "./support.js";

test("an earlier view path wins", async () => {
  const paths = [
    folderWith({ "a/x.html.ets": "first" }),
    folderWith({ "a/x.html.ets": "second", "a/y.html.ets": "y" }),
  ];
  const views = createViews({ paths });
  expect([await views.render({ template: "a/x" }), await views.render({ template: "a/y" })]).toEqual(["first", "y"]);
});

test("a name cannot leave the view paths", async () => {
  const folder = folderWith({ "views/a/x.html.ets": "x", "secret.html.ets": "secret", "_secret.html.ets": "secret" });
  symlinkSync(join(folder, "views"), join(folder, "views/a/loop"));
  const views = createViews({ paths: join(folder, "views") });
  for (const name of [
    "../secret",
    "a/../../secret",
    join(folder, "secret"),
    "..\\secret",
    "a/x\0",
    "../secret.html.ets",
  ]) {
    expect(await failureOf(views.render({ template: name }))).toBeInstanceOf(MissingTemplate);
    expect(await failureOf(views.render({ partial: name }))).toBeInstanceOf(MissingTemplate);
  }
});

test("templates are compiled once, and again on change unless loading is cached", async () => {
  const folder = folderWith({ "a/x.count": "1" });
  const compile = vi.fn(
    ({ text }) =>
      () =>
        text,
  );
  const handlers = { count: { compile } };
  const live = createViews({ paths: folder, handlers, cacheTemplateLoading: false });
  const cached = createViews({ paths: folder, handlers, cacheTemplateLoading: true });
  const both = async () => [await live.render({ template: "a/x" }), await cached.render({ template: "a/x" })];
  expect([await both(), await both(), compile.mock.calls.length]).toEqual([["1", "1"], ["1", "1"], 2]);
  writeFileSync(join(folder, "a/x.count"), "22");
  expect(await both()).toEqual(["22", "1"]);
  rmSync(join(folder, "a/x.count"));
  writeFileSync(join(folder, "a/x.html.ets"), "new");
  expect(await both()).toEqual(["new", "1"]);
});

test("html and txt files are served raw, and the handlers option chooses between extensions", async () => {
  const templates = { "posts/index.html": "<%= raw %>", "posts/_note.txt": "<b>" };
  expect(await show("<%= render('note') %>", { templates })).toBe("&lt;b&gt;");
  expect(await show("ets", { templates, handlers: "html" })).toBe("<%= raw %>");
});

test("a file is rendered as it is, by its absolute path only", async () => {
  const file = join(folderWith({ "page.html": "<%= a %>" }), "page.html");
  expect(await createViews().render({ file })).toBe("<%= a %>");
  expect((await failureOf(createViews().render({ file: "page.html" }))).message).toContain("absolute path");
});

test("a bare partial name is sought beside its caller after the prefixes", async () => {
  expect(
    await show("<%= render('shared/box') %>", {
      templates: { "shared/_box": "<%= render('lid') %>", "shared/_lid": "lid" },
    }),
  ).toBe("lid");
});

test("locale and variants reach nested partials", async () => {
  const templates = { "posts/_a": "<%= render('b') %>", "posts/_b": "plain", "posts/_b.fr.html+phone.ets": "fr phone" };
  expect(
    await show("<%= render({ partial: 'a', locale: 'fr', variants: 'phone' }) %> <%= render('a') %>", { templates }),
  ).toBe("fr phone plain");
});

test("records can be the layout of a block", async () => {
  const assigns = { users: [record("User", { id: 1 }), record("User", { id: 2 })] };
  const source = "<%= render({ layout: this.users }, (user, part) => { %><%= part %><%= user.id %><% }) %>";
  expect(await show(source, { assigns, templates: { "users/_user": "[<%= yield(user, 'header') %>]" } })).toBe(
    "[header1][header2]",
  );
});

test("an object can render itself", async () => {
  const card = { renderIn: (view, block) => html`<div>${view.capture(block)}${view.render("dot")}</div>` };
  expect(
    await show("<%= render(this.card, () => { %><b>x</b><% }) %>", {
      assigns: { card },
      templates: { "posts/_dot": "." },
    }),
  ).toBe("<div><b>x</b>.</div>");
});

describe("settings", () => {
  test("annotateRenderedViewWithFilenames", async () => {
    expect(await show("x", { settings: { annotateRenderedViewWithFilenames: true } })).toBe(
      "<!-- BEGIN posts/index.html.ets -->x<!-- END posts/index.html.ets -->",
    );
  });

  test("defaultFormats", async () => {
    expect(
      await show("html", {
        templates: { "posts/index.xml.ets": "xml" },
        settings: { defaultFormats: ["xml", "html"] },
      }),
    ).toBe("xml");
  });

  test("prefixPartialPathWithControllerNamespace", async () => {
    const templates = { "posts/_post.html.ets": "public", "admin/posts/_post.html.ets": "admin" };
    const views = createViews({ templates, prefixPartialPathWithControllerNamespace: false });
    expect(await views.render({ partial: record("Post", { id: 1 }) }, { prefixes: ["admin/posts"] })).toBe("public");
  });

  test("an unknown one is refused with the nearest name", () => {
    expect(() => createViews({ path: "views" })).toThrow('Did you mean "paths"?');
  });
});

describe("files as people save them", () => {
  const text = "<%# locals: {} %>\r\n<% if (true) { %>\r\né €\r\n<% } %>\r\n";
  const render = (bytes: Buffer) =>
    createViews({ paths: folderWith({ "a/x.html.ets": bytes }) }).render({ template: "a/x" });

  test.each([
    ["UTF-8 with a BOM", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["UTF-16LE without a BOM", Buffer.from(text, "utf16le")],
    ["UTF-16BE", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["declared windows-1252", Buffer.from("<%# encoding: windows-1252 %>\r\n\xe9 \x80\r\n", "latin1")],
  ])("%s", async (_, bytes) => expect(await render(bytes)).toBe("é €\n"));

  test("undeclared invalid UTF-8 names the file and the line", async () => {
    const error = await failureOf(render(Buffer.from("one\ntwo\ncaf\xe9\n", "latin1")));
    expect(error).toMatchObject({ file: expect.stringContaining("a/x.html.ets"), line: 3, column: 4 });
    expect(error.reason).toContain("encoding: windows-1252");
  });

  test("an unknown encoding is named", async () => {
    expect((await failureOf(render(Buffer.from("<%# encoding: klingon %>")))).reason).toContain('"klingon"');
  });
});
