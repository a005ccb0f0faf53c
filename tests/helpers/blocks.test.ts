import { createViews } from "millrace/view";
import { expect, it } from "vitest";
import { servePage } from "../streaming/support.js";
import { folderWith } from "../support/folder.js";
import { print, show } from "./support.js";

it("gives a partial without a block the page's view, and never another partial's block", async () => {
  const templates = {
    "layouts/site.html.ets": '<%= render("application/outer", () => "block") %>',
    "application/_outer.html.ets": '<%= yield %>(<%= render("inner") %>)',
    "application/_inner.html.ets": "<%= yield %>",
  };
  expect(await createViews({ templates }).render({ inline: "view", layout: "site" })).toBe("block(view)");
});

it.each(['capture("a", "b", (x, y) => x + y)', 'capture((x, y) => x + y, "a", "b")'])("%s", async (code) => {
  expect(await print(code)).toBe("ab");
});

it.each([
  ["null, { flush: true }", "old"],
  ["false", "old"],
  ["undefined", "old"],
  ["0", "old0"],
  ['null, { flush: true }, () => "new"', "new"],
  ['{ flush: true }, () => "new"', "new"],
  ['"", { flush: true }', ""],
])("contentFor with %s", async (args, expected) => {
  expect(await show(`<% contentFor("s", "old"); contentFor("s", ${args}) %><%= yield("s") %>`)).toBe(expected);
});

it("tries a list of locales in order, in nested partials too", async () => {
  const templates = {
    "boats/_a.sv.html.ets": 'sv <%= render("b") %>',
    "boats/_a.en.html.ets": "en",
    "boats/_b.da.html.ets": "da",
    "boats/_b.sv.html.ets": "sv",
  };
  expect(await print('render({ partial: "a", locale: ["da", "sv"] })', { templates })).toBe("sv da");
});

it.each(["show.html.ETS", "show.html.erb", "show.html.ets~"])("names %s as a near miss", async (file) => {
  const views = createViews({ paths: folderWith({ [`boats/${file}`]: "" }) });
  await expect(views.render({ template: "boats/show" })).rejects.toThrow(`There is boats/${file}, which`);
});

it.each([
  [{ template: "pages/plain" }, "<b>page</b>"],
  [{ partial: "pages/plain" }, "part"],
])("answers Turbo with HTML from a file that names no format: %o", async (options, body) => {
  const templates = { "pages/plain.ets": "page", "pages/_plain.ets": "part" };
  const page = await servePage({ layout: "<b><%= yield %></b>", templates, action: (c) => c.render(options) });
  const reply = await page.get({ headers: { accept: "text/vnd.turbo-stream.html, text/html" } });
  expect([reply.headers["content-type"], reply.body]).toEqual(["text/html; charset=utf-8", body]);
});

it("compiles thousands of declarations in tags that touch", async () => {
  const tags = Array.from({ length: 2500 }, (_, index) => `<% const n${index} = ${index} %>`);
  expect(await show(`${tags.join("")}<%= n2499 %>`)).toBe("2499");
});

it("writes Turbo's refresh settings to the head, and refuses others", async () => {
  expect(await show('<% turboRefreshesWith({ method: "morph" }) %><%= yield("head") %>')).toBe(
    '<meta name="turbo-refresh-method" content="morph"><meta name="turbo-refresh-scroll" content="reset">',
  );
  await expect(print('turboRefreshScrollTag("keep")')).rejects.toThrow(/reset or preserve/);
});

it.each([
  ["<%= row %>", "one by one"],
  ["<%= row %> of <%= rowIteration.size %>", "at once of 1"],
])("reads a query in the way that %s needs", async (partial, expected) => {
  const query = Object.assign(Promise.resolve(["at once"]), {
    async *[Symbol.asyncIterator]() {
      yield "one by one";
    },
  });
  const options = { locals: { query }, templates: { "boats/_row.html.ets": partial } };
  expect(await print('render({ partial: "row", collection: query })', options)).toBe(expected);
});
