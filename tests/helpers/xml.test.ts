import fc from "fast-check";
import { createViews } from "millrace/view";
import { SaxesParser } from "saxes";
import { expect, it } from "vitest";

const build = (inline: string, locals = {}, templates = {}) =>
  createViews({ templates }).render({ inline, type: "builder", locals });
const renderModule = (source: string, templates = {}) =>
  createViews({ templates: { "feed.xml.ts": source, ...templates } }).render(
    { template: "feed" },
    { assigns: { title: "A&B" } },
  );

it("writes elements, attributes, namespaces, instructions, CDATA and comments", async () => {
  const source = `xml.instruct(); xml.feed({ lang: "en", none: null }, () => {
    xml.tag("atom:link", { href: "/?a&b" }); xml.title(tag.b("x"), { n: 1 }); xml.cdata("]]>"); xml.comment("a--b") })`;
  expect(await build(source)).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<feed lang="en">
  <atom:link href="/?a&amp;b"/>
  <title n="1">&lt;b&gt;x&lt;/b&gt;</title>
  <![CDATA[]]]]><![CDATA[>]]>
  <!-- a- -b -->
</feed>
`);
});

it("runs a typed module, with async blocks and partials", async () => {
  const source = `import type { View, XmlBuilder } from "millrace";
const twice = (n: number): number => n * 2;
export default async function (this: { title: string }, xml: XmlBuilder, view: View) {
  await xml.list({ title: this.title }, async () => xml.partial("item", { n: await twice(2) }));
}`;
  const item = "export default (xml, view, { n }) => xml.item(view.pluralize(n, 'item'))";
  expect(await renderModule(source, { "_item.xml.ts": item })).toBe(
    '<list title="A&amp;B">\n<item>4 items</item>\n</list>\n',
  );
});

it.each([
  ["export default (xml) => {\n  xml.a(xml.b.c.d);\n}", /feed\.xml\.ts:2:/],
  ["export default async (xml) => {\n  await 0;\n  xml.tag('a b');\n}", /feed\.xml\.ts:3:.*cannot name an XML element/],
  ["export default (xml) => { xml.a(async () => {}) }", /Await that element/],
  ["const a = 1", /needs a default export/],
  ['import fs from "node:fs";\nexport default () => {}', /only import types/],
])("explains mistake %#", async (source, message) => {
  await expect(renderModule(source)).rejects.toThrow(message);
});

it("is well-formed whatever the text", async () => {
  const unit = fc.constantFrom(
    "<",
    ">",
    "&",
    '"',
    "'",
    "]]>",
    "--",
    "-",
    "?>",
    "\0",
    "\x0b",
    "\ud800",
    "\uffff",
    "\r",
    "\n",
    "é",
    "😀",
  );
  const property = fc.asyncProperty(fc.string({ unit }), async (text) => {
    const xml = await build(
      "xml.instruct('p', { text }); xml.a({ text }, () => { xml.b(text); xml.text(text); xml.cdata(text); xml.comment(text) })",
      { text },
    );
    const names: string[] = [];
    const parser = new SaxesParser();
    parser.on("opentag", ({ name }) => names.push(name));
    parser.write(xml).close();
    expect(names).toEqual(["a", "b"]);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
