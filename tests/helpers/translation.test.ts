import { Model } from "millrace";
import { createViews } from "millrace/view";
import { expect, it } from "vitest";
import { z } from "zod";
import { servePage } from "../streaming/support.js";
import { folderWith } from "../support/folder.js";
import { gate } from "../support/gate.js";

const POLISH = `pl:
  posts: { index: { title: Wpisy } }
  files: { one: "%{count} plik", few: "%{count} pliki", many: "%{count} plików" }
  hello_html: "<b>Cześć</b> %{name}"
  number: { format: { separator: ",", delimiter: " " } }
  date: { formats: { default: "%d.%m.%Y" } }
  activemodel: { attributes: { post: { title: Tytuł } } }
  errors: { messages: { blank: nie może być pusty } }
`;

class Post extends Model.with({ title: "string" }) {
  static schema = z.object({ title: z.string() });
}

function show(source: string, { file = POLISH as string | Buffer, locals = {}, ...settings } = {}) {
  const views = createViews({
    templates: { "posts/index.html.ets": source },
    localePaths: [folderWith({ "pl.yml": file })],
    ...settings,
  });
  return views.render({ template: "posts/index", locale: "pl", locals });
}

it.each([
  [`t(".title")`, "Wpisy"],
  [`[1, 3, 5].map((count) => t("files", { count })).join()`, "1 plik,3 pliki,5 plików"],
  [`t("hello_html", { name: "<i>" })`, "<b>Cześć</b> &lt;i&gt;"],
  [`t("none", { default: "<i>" })`, "&lt;i&gt;"],
  [`numberWithDelimiter(1234.5)`, "1 234,5"],
  [`l("2031-04-09")`, "09.04.2031"],
  [
    `label("post", "title", { object: post })`,
    '<div class="field_with_errors"><label for="post_title">Tytuł</label></div>',
  ],
  ["post.errors.fullMessages", "Tytuł nie może być pusty"],
])("translates %s", async (code, expected) => {
  const post = new Post();
  await post.isValid();
  expect(await show(`<%= ${code} %>`, { locals: { post } })).toBe(expected);
});

it("reads a model's names under activerecord too", async () => {
  const file = POLISH.replace("activemodel", "activerecord");
  expect(
    await show(`<%= label("post", "title", { object: post }) %>`, { file, locals: { post: new Post() } }),
  ).toContain("Tytuł");
});

it("marks a missing key, or raises if told to", async () => {
  expect(await show(`<%= t("none") %>`)).toContain('class="translation_missing"');
  await expect(show(`<%= t("none") %>`, { raiseOnMissingTranslations: true })).rejects.toThrow(/pl\.none/);
});

it("reads a locale file however it was saved, or names the cause", async () => {
  for (const file of [`\ufeff${POLISH.replaceAll("\n", "\r\n")}`, Buffer.from(`\ufeff${POLISH}`, "utf16le")]) {
    expect(await show(`<%= t("hello_html", { name: "A" }) %>`, { file })).toBe("<b>Cześć</b> A");
  }
  await expect(async () => show(`<%= t("a") %>`, { file: Buffer.from("pl:\n  a: é", "latin1") })).rejects.toThrow(
    /pl\.yml.*UTF-8/s,
  );
});

it("keeps each streamed response in its own locale and time zone, across a wait", async () => {
  const rest = gate();
  const both = `<%= t("hello") %><%= l(new Date(0), { format: "%H" }) %>`;
  const page = await servePage({
    layout: `${both}<%= yield %>${both}`,
    view: `${both}|<% await this.rest %>${both}`,
    fields: { rest: rest.opened },
    views: { translations: { en: { hello: "E" }, fr: { hello: "F" } } },
    macros: (klass) =>
      klass.beforeAction((c) => c.params.has("fr") && Object.assign(c, { locale: "fr", timeZone: "Europe/Paris" })),
  });
  const replies = [await page.open({}, "?fr"), await page.open()];
  await Promise.all(replies.map((reply) => reply.until("|")));
  rest.open();
  expect(await Promise.all(replies.map(async (reply) => (await reply.finished()).body))).toEqual([
    "F01F01|F01F01",
    "E00E00|E00E00",
  ]);
});
