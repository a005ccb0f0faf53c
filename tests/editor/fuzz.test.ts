import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseDraft } from "@millrace/view/analysis";
import fc from "fast-check";
import { afterAll, beforeAll, expect, it } from "vitest";
import { REPOSITORY } from "../support/processes.js";
import { newProject } from "../support/project.js";
import { startEditor } from "./language-client.js";

const SEED = Number(process.env.FUZZ_SEED ?? 16);
const RUNS = Number(process.env.FUZZ_RUNS ?? 60);

const VIEWS = join(REPOSITORY, "apps/demo/app/views");
const TEMPLATES = readdirSync(VIEWS, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ets"))
  .sort()
  .map((name) => readFileSync(join(VIEWS, name), "utf8"));

const KEYS = [
  ..."<% <%= <%== <%# <%- <%% %> -%> ( ) [ ] { } . ?. , ; : ? => ... \" ' ` ${ / /* // \\ < > = ! @ # 😀 é 𠮷 \u2028 \uFEFF \0".split(
    " ",
  ),
  ..."this. render( yield await async function class else if( for( try import type return $$text $view __proto__ constructor".split(
    " ",
  ),
  ...[
    " ",
    "\n",
    "\r\n",
    "\r",
    "<%# locals: ",
    "<%# this: ",
    'render("',
    "render({ collection, ",
    "locals: {",
    "import type { A } from ",
  ],
];
const keys = (maxLength: number) =>
  fc.array(fc.constantFrom(...KEYS), { maxLength, size: "max" }).map((each) => each.join(""));

const edited = fc
  .tuple(fc.constantFrom(...TEMPLATES), fc.array(fc.tuple(fc.nat(), fc.nat(12), keys(2)), { maxLength: 3 }))
  .map(([template, edits]) =>
    edits.reduce((text, [place, length, typed]) => {
      const characters = Array.from(text);
      return characters.toSpliced(place % (characters.length + 1), length, typed).join("");
    }, template),
  );

const app = newProject();
let editor: Awaited<ReturnType<typeof startEditor>>;
beforeAll(async () => {
  editor = await startEditor(app.root);
});
afterAll(async () => {
  await editor?.stop();
  app.remove();
});

const typed = (source: string) => editor.type("app/views/home/index.html.ets", source);

async function expectServed(source: string) {
  const errors = await typed(source).errors();
  expect(errors.join("\n")).not.toMatch(/mapper|could not read/i);
  const { problem } = parseDraft(source.replace(/^\uFEFF/, ""), false);
  if (problem && !source.includes("\r")) expect(errors.join("\n")).toContain(problem.message);
}

it("answers for whatever is typed, and then works as before", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(
        edited,
        keys(30),
        keys(8).map((code) => `<%= ${code} %>`),
      ),
      expectServed,
    ),
    {
      seed: SEED,
      numRuns: RUNS,
    },
  );
  expect(await typed("<%= this.‸ %>").completions()).toContain("params");
}, 600_000);

it.each([
  ["brackets", `<%= ${"(".repeat(200_000)} %>`],
  ["brackets after strings that close them", `<%= "${")".repeat(50)}", ${'["]",'.repeat(50_000)} %>`],
  ["brackets in locals", `<%# locals: { a: ${"[".repeat(200_000)} } %>`],
  ["operators", `<%= ${"!".repeat(200_000)}a %>`],
  ["operators after a stray quote", `<%= @"${"!".repeat(200_000)}a" %><%= '"${"!".repeat(200_000)}a" %>`],
  ["statements", `<% ${"if (a) ".repeat(50_000)} %>`],
  ["open tags", "<%= a.".repeat(20_000)],
  ["mistakes", "<%= a. %>".repeat(5_000)],
])("outlives very many %s", async (_, source) => {
  await expectServed(source);
  expect(await typed("<%= this.‸ %>").completions()).toContain("params");
});

it("keeps the code above the cursor while a template is typed out", () => {
  for (const template of TEMPLATES) {
    const first = template.indexOf("%>", template.search(/<%=/)) + 2;
    for (let end = first; first > 1 && end < template.length; end += 7) {
      const source = template.slice(0, end);
      expect(parseDraft(source, false).skeleton.text, source).toContain("$$print");
    }
  }
});
