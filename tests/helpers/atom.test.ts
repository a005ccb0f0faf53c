import { record } from "millrace";
import Parser from "rss-parser";
import { expect, it } from "vitest";
import { print } from "./support.js";

const boat = record("Boat", { id: 5, createdAt: new Date("2031-01-02T03:04:05Z") });
const feedOf = (code: string) =>
  print('render({ template: "boats/feed", formats: "xml", locals: { boat } })', {
    locals: { boat },
    templates: { "boats/feed.xml.ts": `export default (xml, view, { boat }) => view.atomFeed(${code});` },
  });

it("writes a feed that a reader understands", async () => {
  const xml = await feedOf(`async (feed) => {
    feed.title("Boats & more");
    await feed.entry(boat, async (entry) => entry.title(await "<Dinghy>"));
    feed.entry(boat, { id: "second", url: false }, (entry) => entry.content({ type: "xhtml" }, (html) => html.p("Hi")));
  }`);
  expect(await new Parser().parseString(xml)).toMatchObject({
    title: "Boats & more",
    link: "https://harbour.test",
    feedUrl: "https://harbour.test/boats?page=2",
    items: [
      {
        id: "tag:harbour.test,2005:Boat/5",
        title: "<Dinghy>",
        link: "https://harbour.test/boats/5",
        isoDate: "2031-01-02T03:04:05.000Z",
      },
      { id: "second" },
    ],
  });
  expect(xml).toMatch(/<content type="xhtml">\s*<div xmlns="http:\/\/www.w3.org\/1999\/xhtml">\s*<p>Hi/);
});

it("takes namespaces, and refuses other unknown options", async () => {
  expect(await feedOf('{ "xmlns:geo": "urn:geo", language: "nl" }, () => {}')).toContain(
    '<feed xml:lang="nl" xmlns="http://www.w3.org/2005/Atom" xmlns:geo="urn:geo">',
  );
  await expect(feedOf('{ rootURL: "/" }, () => {}')).rejects.toThrow(/rootUrl/);
});
