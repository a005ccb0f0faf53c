import { MissingTemplate, StrictLocalsError, TemplateError } from "millrace/view";
import { expect, test } from "vitest";
import { failureOf, show } from "./support.js";

test("an error after an await gives the file, line, column, excerpt, chain and cause", async () => {
  const templates = {
    "posts/_list": "\n  <%= render('row') %>",
    "posts/_row": "<% await null %>\nfine\n<b><%= this.absent.title %></b>\nlast",
  };
  const error = await failureOf(show("one\ntwo\n\n<%= render('list') %>", { templates }));
  expect(error).toBeInstanceOf(TemplateError);
  expect(error).toMatchObject({ file: "posts/_row.html.ets", line: 3, column: 20 });
  expect(error.excerpt).toBe(
    [
      "  1 | <% await null %>",
      "  2 | fine",
      "> 3 | <b><%= this.absent.title %></b>",
      `    | ${" ".repeat(19)}^`,
      "  4 | last",
    ].join("\n"),
  );
  expect(error.chain.map(({ file, line, column }) => `${file}:${line}:${column}`)).toEqual([
    "posts/_list.html.ets:2:7",
    "posts/index.html.ets:4:5",
  ]);
  expect(error.cause).toBeInstanceOf(TypeError);
  expect(error.cause.stack).toContain("posts/_row.html.ets:3:20");
  expect(error.message).toContain("rendered from posts/index.html.ets:4:5");
});

test.each([
  ["an awaited rejection", "\n<%= await this.late() %>\n<%= 1 %>"],
  ["a printed rejection", "\n<%= this.late() %>\n<%= 1 %>"],
  ["a rejection in an async block", "<%= capture(async () => { %>\n<%= await this.late() %>\n<% }) %>"],
  ["a rejection inside a helper's markup", "\n<%= safeJoin([this.late()]) %>\n<%= 1 %>"],
  ["a throw in a block", "<%= capture(() => { %>\n<% throw 'text' %>\n<% }) %>"],
  ["a throw in a tag of several lines", "<% const a = 1\n throw 'text' %>"],
])("%s is blamed on its line though no stack names it", async (_, source) => {
  const late = () => new Promise((_, reject) => setImmediate(() => reject(new Error("late"))));
  expect(await failureOf(show(source, { assigns: { late } }))).toMatchObject({ name: "TemplateError", line: 2 });
});

test("a template can catch what a partial or an awaited block throws", async () => {
  const source =
    "<% try { %><%= render('bad') %><% } catch { %>a<% } %>" +
    "<% const block = async () => { %><%= this.x.y %><% }; try { await block() } catch { concat('b') } %>";
  expect(await show(source, { templates: { "posts/_bad": "<%= this.x.y %>" } })).toBe("ab");
});

test("a syntax error in a partial has the chain of callers", async () => {
  const error = await failureOf(show("\n<%= render('bad') %>", { templates: { "posts/_bad": "<%= * %>" } }));
  expect(error).toMatchObject({ name: "TemplateSyntaxError", file: "posts/_bad.html.ets", chain: [{ line: 2 }] });
});

test("a missing template says where it was sought, and the nearest name", async () => {
  const { cause } = await failureOf(show("<%= render('haeder') %>", { templates: { "application/_header": "" } }));
  expect(cause).toBeInstanceOf(MissingTemplate);
  expect(cause.message).toContain("Sought posts/_haeder, application/_haeder");
  expect(cause.message).toContain('Did you mean "application/_header"?');
  expect((await failureOf(show("", { formats: "json" }))).message).toContain("There is only posts/index.html.ets");
});

test("strict locals name the local at fault and the caller", async () => {
  const templates = { "posts/_row": "<%# locals: { post: Post; compact?: boolean } %>" };
  const missing = await failureOf(show("\n<%= render('row') %>", { templates }));
  expect(missing.cause).toBeInstanceOf(StrictLocalsError);
  expect(missing).toMatchObject({ reason: expect.stringContaining('"post" is missing'), chain: [{ line: 2 }] });
  const unknown = await failureOf(show("<%= render('row', { post: 1, compcat: true }) %>", { templates }));
  expect(unknown.reason).toContain('Did you mean "compact"?');
});

test("an unknown render option is refused with the nearest one", async () => {
  const error = await failureOf(show("<%= render({ partial: 'a', spacer_template: 'b' }) %>"));
  expect(error.reason).toContain('Did you mean "spacerTemplate"?');
});

test("a partial that renders itself without end is refused", async () => {
  const error = await failureOf(
    show("<%= render('loop') %>", { templates: { "posts/_loop": "<%= render('loop') %>" } }),
  );
  expect(error.reason).toContain("nested over 200 deep");
});
