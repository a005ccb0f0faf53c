import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { createViews } from "millrace";
import { beforeAll, describe, expect, it } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { endsInTag, toggled } from "../../editors/vscode/src/comments.js";
import { REPOSITORY, run } from "../support/processes.js";

const FOLDER = join(REPOSITORY, "editors/vscode");
const { resolve } = createRequire(import.meta.url);
const json = (path: string) => JSON.parse(readFileSync(path, "utf8"));
const { contributes, main } = json(join(FOLDER, "package.json"));

describe("the grammar", () => {
  let grammar: textmate.IGrammar;

  beforeAll(async () => {
    await oniguruma.loadWASM(readFileSync(resolve("vscode-oniguruma/release/onig.wasm")));
    const [{ path, scopeName }] = contributes.grammars;
    const builtIn = ["html", "html-derivative", "typescript", "javascript", "css"];
    const all = [join(FOLDER, path), ...builtIn.map((name) => resolve(`tm-grammars/grammars/${name}.json`))].map(json);
    const registry = new textmate.Registry({
      onigLib: Promise.resolve(oniguruma),
      loadGrammar: async (scope) => all.find((each) => each.scopeName === scope),
    });
    grammar = (await registry.loadGrammar(scopeName))!;
  });

  /** The scopes of the character after ‸. */
  function scopesAt(marked: string) {
    let state = textmate.INITIAL;
    for (const line of marked.split("\n")) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line.replace("‸", ""), state);
      if (line.includes("‸")) return tokens.find(({ endIndex }) => endIndex > line.indexOf("‸"))!.scopes.join(" ");
      state = ruleStack;
    }
  }

  it.each([
    ["<‸p>", "entity.name.tag.html"],
    ["‸<%= a %>", "punctuation.section.embedded.begin"],
    ["<%=‸= a %>", "punctuation.section.embedded.begin"],
    ["<%= a ‸-%>", "punctuation.section.embedded.end"],
    ["<%= a ‸% 2 %>", "keyword.operator.arithmetic.ts"],
    ["<% ‸if (a) { %>", "keyword.control.conditional.ts"],
    ["<% } ‸else { %>", "keyword.control.conditional.ts"],
    ["<%= ‸linkTo(a) %>", "entity.name.function.ts"],
    ["<% const a: ‸Post = b %>", "entity.name.type.ts"],
    ['<%= render({\n  partial: "‸a",\n}) %>', "string.quoted.double.ts"],
    ["<%\n  /* a\n  ‸if */ %>", "comment.block.ts"],
    ['<a href="<%= ‸postPath("a") %>">', "entity.name.function.ts"],
    ['<a href="<%= postPath("a") %>" ‸class="b">', "entity.other.attribute-name.html"],
    ["<input <%= ‸this.a %>>", "variable.language.this.ts"],
    ["<script>let a = <%== ‸this.a %>;</script>", "variable.language.this.ts"],
    ["<style>a { color: <%= ‸this.a %> }</style>", "variable.language.this.ts"],
    ["<!-- <%= ‸this.a %> -->", "variable.language.this.ts"],
    ["<%# a\n<%= ‸this.a %>", /comment.block.ets$/],
    ["<%# locals: { post: ‸Post } %>", "entity.name.type.ts"],
    ["<%# locals: {\n  post: ‸Post;\n} %>", "entity.name.type.ts"],
    ["<%# this: ‸PostsController %>", "entity.name.type.ts"],
    ["<%% ‸if %>", /^text.html.ets$/],
  ])("in %j finds %s", (source, scope) => {
    expect(scopesAt(source)).toMatch(scope);
  });

  it.each([
    "<% if (a) { %>",
    "<%= formWith({ model }, (f) => { %>\n",
    "<% // a %>",
    "<% /* a %>",
    '<%= "a %>',
    "<%= `a %>",
    "<%= this.post. %>",
    "<%= a < b %>",
    "<%# a %>",
    "<%# locals: { post: Array< %>",
    "<script><% if (a) { %>b()<% } %></script>",
  ])("is back in HTML after %j", (source) => {
    expect(scopesAt(`${source}<‸p>`)).toMatch(/^text.html.ets meta.tag\S+ entity.name.tag.html$/);
  });
});

describe("toggling a comment", () => {
  it("keeps indentation and blank lines, and takes in tags", () => {
    expect(toggled(["  <p><%= a %></p>", "", "<%# b %>"])).toEqual([
      "  <%# <p><%= a %\\></p> %>",
      "",
      "<%# <%# b %\\> %>",
    ]);
  });

  it("makes any lines print nothing, and is undone by another", async () => {
    const views = createViews();
    const piece = fc.constantFrom(..."<% <%= <%# <%% %> -%> %\\> \\ % > $1 a 😀".split(" "), " ");
    const line = fc.array(piece).map((pieces) => pieces.join(""));
    await fc.assert(
      fc.asyncProperty(fc.array(line), async (rest) => {
        const lines = ["text", ...rest];
        expect((await views.render({ inline: toggled(lines).join("\n") })).trim()).toBe("");
        expect(toggled(toggled(lines))).toEqual(lines);
      }),
      { seed: 16 },
    );
  });

  it("tells code from markup", () => {
    expect(["<%= a({\n", "<% a %><%\n", "", "<% a %>\n", "<%% a\n"].map(endsInTag)).toEqual([
      true,
      true,
      false,
      false,
      false,
    ]);
  });
});

it("packs to a .vsix with every file that it names", async () => {
  await run(["npm", "run", "vscode-extension"], REPOSITORY, { npm_config_prefer_offline: "true" });
  const archive = readFileSync(join(FOLDER, "millrace-templates.vsix"), "latin1");
  for (const file of [main, "dist/comments.js", contributes.grammars[0].path, contributes.languages[0].configuration])
    expect(archive).toContain(`extension/${file}`);
}, 300_000);
