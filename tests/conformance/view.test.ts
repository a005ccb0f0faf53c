import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { answerViewCase } from "./view-cases.js";
import { waivers } from "./waivers.js";

const folder = new URL("view/", import.meta.url);

const ENTITIES = { "&quot;": '"', "&apos;": "'", "&#39;": "'", "&#x27;": "'", "&nbsp;": "\u00a0", "&mdash;": "—" };

/** One spelling for each harmless character. A missed escape of `&`, `<` or `>` still shows. */
const respell = (text: string) =>
  text
    .replace(/&(quot|apos|#39|#x27|nbsp|mdash);/g, (entity) => ENTITIES[entity])
    .replace(/&#(x?)([\da-f]+);/gi, (entity, hex, digits) => {
      const character = String.fromCodePoint(Number.parseInt(digits, hex ? 16 : 10));
      return "&<>".includes(character) ? entity : character;
    });

/** Ignores attribute order, `/>` and how a boolean attribute is spelled. */
function normalise(html: string) {
  const sorted = html.replace(/<([a-z][^\s/>]*)((?:\s+[^\s=/>]+(?:="[^"]*")?)*)\s*\/?>/gi, (_, tag, source) => {
    const pairs = [...source.matchAll(/([^\s=]+)(?:="([^"]*)")?/g)];
    const attributes = pairs.map(([, name, value = ""]) => `${name}=«${value === name ? "" : value}»`);
    const isHidden = attributes.includes("type=«hidden»");
    return `<${[tag, ...attributes.filter((each) => !isHidden || each !== "autocomplete=«off»").sort()].join(" ")}>`;
  });
  return respell(sorted);
}

describe.each(readdirSync(folder))("%s", (file) => {
  const cases = readFileSync(new URL(file, folder), "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

  test.each(cases.map((each) => [each.id, each]))(
    "%s",
    async (id, { expect: expected, error, compare, ...question }) => {
      const answer = await answerViewCase(question);
      const tidy = compare === "html" ? normalise : (text: string) => text;
      const actual = answer.output === undefined ? answer.message : tidy(answer.output);
      // A waiver that is no longer needed must go.
      if (id in waivers) expect(actual).not.toBe(tidy(expected ?? ""));
      else if (error) expect(answer.errors).toContain(error);
      else expect(actual).toBe(tidy(expected));
    },
  );
});
