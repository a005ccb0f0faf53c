import fc from "fast-check";
import { memoryCacheStore } from "millrace";
import { expect, it } from "vitest";
import { show } from "../../packages/view/test/engine/support.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 1500);

it("renders any mix of tags and code, or says where it is wrong", async () => {
  const tags = [
    "<%",
    "<%=",
    "<%==",
    "<%#",
    "<%-",
    "<%%",
    "%>",
    "-%>",
    "<%# locals:",
    "<%# this:",
    "\n",
    " ",
    "é",
    "\\",
    "\u2028",
  ];
  const code = [
    "if (a)",
    "else",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "`",
    "${",
    "'",
    '"',
    "//",
    "/*",
    "*/",
    "a",
    "1",
    ";",
    ",",
    ":",
    "=>",
    "async",
    "await",
    "yield",
    "$$out",
    "as any",
    "<T>",
    "capture(() =>",
    "[1].forEach(() =>",
    "return",
  ];
  const property = fc.asyncProperty(
    fc.string({ unit: fc.constantFrom(...tags, ...tags, ...code), maxLength: 16, size: "max" }),
    async (source) => {
      const result = await show(source, { locals: { a: 1 } }).catch((error) => error);
      if (typeof result !== "string")
        expect(result).toMatchObject({ file: expect.stringContaining("posts/index"), line: expect.any(Number) });
    },
  );
  await fc.assert(property, { seed: 1, numRuns });
}, 600_000);

it.each([
  "if (a) {} else ",
  "!",
  "a => ",
  "a ? a : ",
  "a = ",
  "a + ",
  "a.",
  "new ",
  "await ",
  "a: ",
  "while (a) ",
  "do ",
  "a as A<",
])("refuses a chain of %j that would overflow the parser's stack", async (link) => {
  await expect(show(`<% ${link.repeat(100_000)}a %>`)).rejects.toThrow(/posts\/index.*Split it up/);
  // Just inside the limit, the template may be wrong, but the process must live to say so.
  const longest = Math.floor(1990 / (link.match(/[^\w\s)>{}]/g)?.length ?? 1));
  expect(await show(`<% if (false) { ${link.repeat(longest)}a } %>`).catch((error) => (error.line ? "" : error))).toBe(
    "",
  );
});

it("prints any text that holds no tag as it is", async () => {
  const text = fc.string({ unit: "binary" }).filter((each) => !/<%|\r|^\ufeff/.test(each));
  await fc.assert(
    fc.asyncProperty(text, async (source) => (await show(source)) === source),
    { seed: 1, numRuns: numRuns / 5 },
  );
}, 600_000);

it("never gives two different cache keys one entry", () => {
  const text = fc.string({ unit: fc.constantFrom(...'a/,:"\\[]{}@!#', "null", "\ud800"), maxLength: 2 });
  const { key } = fc.letrec((tie) => ({
    key: fc.oneof(
      { maxDepth: 2 },
      text,
      fc.constant(null),
      fc.array(tie("key"), { maxLength: 2 }),
      fc.dictionary(text, tie("key"), { maxKeys: 1 }),
    ),
  }));
  const store = memoryCacheStore();
  for (const each of fc.sample(key, { seed: 1, numRuns: numRuns * 5 })) {
    expect(store.fetch(each as object, () => JSON.stringify(each))).toBe(JSON.stringify(each));
  }
}, 600_000);
