import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { createViews, defineRoutes, record } from "millrace";
import { parseFragment } from "parse5";
import { expect, it } from "vitest";
import { answerViewCase } from "../conformance/view-cases.js";

const ATTACKS = [`"'><x-new>`, `" new="`, `' new='`, " new=1 ", "</script></textarea></title></select>--><x-new new>"];

/** These exist to print what they are given, or take template source, or build text for XML. */
const UNESCAPED = ["raw", "safeConcat", "html", "render", "cdataSection"];

function intruders(node: any): string[] {
  const own = [node.tagName, ...(node.attrs ?? []).map(({ name }) => name)].filter(
    (name) => name === "x-new" || name === "new",
  );
  return [...own, ...((node.content ?? node).childNodes?.flatMap(intruders) ?? [])];
}

const folder = new URL("../conformance/view/", import.meta.url);
const cases = readdirSync(folder)
  .filter((name) => !name.startsWith("render-"))
  .flatMap((name) => readFileSync(new URL(name, folder), "utf8").trim().split("\n"))
  .map((line) => JSON.parse(line))
  // Left out are calls that turn escaping off, or whose argument is the app's own markup.
  .filter(
    ({ render }) =>
      render.inline && !/raw\(|safeConcat|cdataSection|highlighter: "|: false|, false/.test(render.inline),
  );

it("keeps markup out of every string and key of the calls recorded from Rails", async () => {
  let rendered = 0;
  for (const each of cases) {
    const { inline } = each.render;
    for (const { 0: found, index } of inline.matchAll(/%>.*?(?:<%|$)|^.*?<%|"(?:[^"\\]|\\.)*"|(?<=[{,] )\w+(?=:)/gs)) {
      const isInCode = !/<%|%>/.test(found);
      for (const attack of isInCode ? ATTACKS : []) {
        const text = `${found.startsWith('"') ? found : `"${found}"`} + ${JSON.stringify(attack)}`;
        const mutated =
          inline.slice(0, index) +
          (inline[index + found.length] === ":" ? `[${text}]` : text) +
          inline.slice(index + found.length);
        const { output } = await answerViewCase({ ...each, render: { ...each.render, inline: mutated } });
        if (output === undefined) continue;
        rendered++;
        expect(intruders(parseFragment(output)), `${mutated}\n${output}`).toEqual([]);
      }
    }
  }
  expect(rendered).toBeGreaterThan(3000);
}, 120_000);

it("keeps markup out of any argument of any helper or form builder method", async () => {
  class Resource {
    index() {}
  }
  const views = createViews({ routes: defineRoutes((r) => r.resources("posts", Resource)) });
  const run = (work: (view: any) => unknown) =>
    views.render({ renderable: { renderIn: work } }, { url: "http://example.com/" });
  const methodsOf = (object: object): string[] =>
    object === Object.prototype
      ? []
      : [...Object.getOwnPropertyNames(object), ...methodsOf(Object.getPrototypeOf(object))];
  const owners: Record<string, (view: any, use: (owner: any) => unknown, attack: string) => unknown> = {
    view: (view, use) => use(view),
    turboStream: (view, use) => use(view.turboStream),
    builder: (view, use, attack) =>
      view.formWith({ model: record("Post", { id: attack, title: attack }), url: "/" }, use),
  };
  const optionNames = [
    ...new Set(cases.flatMap(({ render }) => render.inline.match(/(?<=[{,] )\w+(?=:)/g) ?? [])),
  ] as string[];
  const argumentsWith = (attack: string) => {
    const post = record("Post", { id: attack, title: attack });
    const plain = [
      attack,
      attack,
      "title",
      "id",
      1,
      new Date(0),
      undefined,
      post,
      [attack],
      [[attack, attack]],
      [[attack, [attack]]],
      [post],
      () => attack,
    ];
    const keyed = [{}, { [attack]: attack }, { data: { [attack]: attack } }, { html: { [attack]: attack } }];
    const option = fc.constantFrom(...optionNames).map((name) => ({ [name]: attack }));
    return fc.array(fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...plain) }, fc.constantFrom(...keyed), option), {
      maxLength: 5,
      size: "max",
    });
  };
  const calls = ATTACKS.map((attack, seed) => ({
    attack,
    lists: fc.sample(argumentsWith(attack), { seed, numRuns: 60 }),
  }));

  let rendered = 0;
  for (const [label, within] of Object.entries(owners)) {
    const names: string[] = [];
    await run((view) =>
      within(
        view,
        (owner) => void names.push(...methodsOf(owner).filter((name) => typeof owner[name] === "function")),
        "",
      ),
    );
    for (const name of names.filter((each) => each !== "constructor" && !UNESCAPED.includes(each))) {
      for (const { attack, lists } of calls) {
        for (const args of lists) {
          const output = await run((view) => within(view, (owner) => owner[name](...args), attack)).catch(
            () => undefined,
          );
          if (output === undefined) continue;
          rendered++;
          expect(intruders(parseFragment(output)), `${label}.${name}(${JSON.stringify(args)})\n${output}`).toEqual([]);
        }
      }
    }
  }
  expect(rendered).toBeGreaterThan(10_000);
}, 120_000);
