// biome-ignore-all lint/suspicious/noTemplateCurlyInString: templates hold TypeScript
import fc from "fast-check";
import { createViews, TemplateError, TemplateSyntaxError } from "millrace/view";
import { describe, expect, test } from "vitest";
import { failureOf, show } from "./support.js";

describe("TypeScript in tags", () => {
  test.each([
    ["<% const n: number = 1; let m!: string; m = 'a' %><%= n as unknown as string %><%= m! %>", "1a"],
    ["<% type A = { x: 1 }; interface B { y: 2 } %><%= ({ x: 1 } satisfies A).x %>", "1"],
    [
      '<% import type { Post } from "../post.js" %>\n<% const p: Post | null = null %><%= p?.title ?? "none" %>',
      "none",
    ],
    [
      "<% const id = <T,>(x: T, y?: T, ...z: T[]): T => x %><%= id<string>('a') %><%= new Set<number>([1]).size %>",
      "a1",
    ],
    [
      "<% function f(this: void, { a = 1, b }: { a?: number; b: number }): number { return a + b } %><%= f({ b: 2 }) %>",
      "3",
    ],
    ["<% try { throw 1 } catch (e: unknown) { %><%= e %><% } %>", "1"],
    ["<% class Box { value: number = 2; twice(): number { return this.value * 2 } } %><%= new Box().twice() %>", "4"],
    ["<% declare const given: string %>x", "x"],
    ["<% const a = [1]\n String(a) %><% [2].forEach((n) => concat(n)) %>", "2"],
    [
      "<% outer: for (const a of [1, 2]) { for (const b of [1, 2]) { %><%= a %><%= b %><% continue outer } } %>",
      "1121",
    ],
    ["<% if (false) { %>\na\n<% } %>\n<% else { %>\nb\n<% } %>\n", "b\n"],
    ["<% switch (2) { %>\n<% case 1: %>\na\n<% break %>\n<% case 2: %>\nb\n<% } %>\n", "b\n"],
    ["a<% if (true) return %>b", "a"],
    ["é😀<%= `${'<'}😀` %><%= /[(]/.test('(') %>", "é😀&lt;😀true"],
  ])("%s", async (source, expected) => expect(await show(source)).toBe(expected));
});

describe("a bare name", () => {
  const settings = {
    helpers: {
      greet: (name) => `hi ${name}`,
      URL: () => "helper",
      get answer() {
        return 42;
      },
    },
  };

  test("is a local, else a helper, else a global", async () => {
    expect(await show("<%= greet('a') %> <%= URL() %> <%= Math.max(1, answer) %>", { settings })).toBe(
      "hi a helper 42",
    );
    const locals = { greet: () => "local", Math: "mine", answer: 0 };
    expect(await show("<%= greet('a') %> <%= Math %> <%= answer %>", { settings, locals })).toBe("local mine 0");
  });

  test("that is a local with no value hides a global", async () => {
    expect(await show("[<%= performance %>]", { locals: { performance: undefined } })).toBe("[]");
  });

  test("can be tested with typeof", async () => {
    expect(await show("<%= typeof a %> <%= typeof b %> <%= typeof greet %>", { settings, locals: { a: 1 } })).toBe(
      "number undefined function",
    );
  });

  test("keeps its view when a helper is passed on", async () => {
    expect(await show("<% ['a', 'b'].forEach(concat) %>")).toBe("ab");
  });

  test("is shadowed only inside the scope that declares it", async () => {
    const source = "<%= a %><% { let a %>[<%= a %>]<% } %><%= [2].map((a) => a) %><%= JSON.stringify({ a }).length %>";
    expect(await show(source, { locals: { a: 1 } })).toBe("1[]27");
  });

  test("that is unknown gets the nearest name", async () => {
    expect((await failureOf(show("<%= pots %>", { locals: { post: 1 } }))).message).toContain('Did you mean "post"?');
    expect((await failureOf(show("<%= posts %>", { assigns: { posts: [] } }))).message).toContain(
      'Did you mean "this.posts"?',
    );
  });

  test("never comes from the names of locals", async () => {
    expect(await show("<%= a %>", { locals: { a: 1, "b;throw 1;//": 2 } })).toBe("1");
  });
});

describe("a function that holds markup", () => {
  test("returns it", async () => {
    expect(await show("<% const row = (n) => { %><i><%= n %></i><% } %><%= row('<') %><%= [1, 2].map(row) %>")).toBe(
      "<i>&lt;</i><i>1</i><i>2</i>",
    );
  });

  test("may call itself", async () => {
    expect(await show("<% function down(n) { %><%= n %><%= n > 0 ? down(n - 1) : '' %><% } %><%= down(2) %>")).toBe(
      "210",
    );
  });

  test("includes what a forEach inside it writes", async () => {
    expect(await show("<% const all = (list) => list.forEach((n) => { %><%= n %>,<% }) %>[<%= all([1, 2]) %>]")).toBe(
      "[1,2,]",
    );
  });

  test("cannot be printed uncalled", async () => {
    expect((await failureOf(show("<%= csrfMetaTags %>"))).message).toContain("as in csrfMetaTags()");
  });
});

describe("a mistake is a compile error at its line, with a hint", () => {
  test.each([
    ["an unclosed tag", "a\n<%= b", 2, "never closed"],
    ["EJS's raw tag", "\n<%- post.body %>", 2, "<%=="],
    ["EJS's include", '\n<%- include("nav") %>', 2, "<%=="],
    ["a dropped map", "\n<% list.map((x) => { %>x<% }) %>", 2, "dropped"],
    ["a dropped map of renders", '\n<% list.map((x) => render("row")) %>', 2, "dropped"],
    ["an async forEach", "\n<% list.forEach(async (x) => { %><%= await x %><% }) %>", 2, "for (const item of list)"],
    [
      "an await in a plain callback",
      "<% list.forEach((x) => { %>\n\n<%= await x %><% }) %>",
      3,
      "make the block async",
    ],
    [
      "an await that reads as a call",
      "<% list.forEach((x) => { %>\n<%= await (x) %><% }) %>",
      2,
      "make the block async",
    ],
    ["an if without braces", "\n<% if (a) %>b", 2, "needs braces"],
    ["a value import", '\n<% import { a } from "b" %>', 2, "import type"],
    ["an enum", "\n<% enum A { B } %>", 2, ".ts file"],
    ["a reserved word", "\n<%= package %>", 2, "localAssigns.package"],
    ["Ruby's locals", "\n<%# locals: (post:) %>", 2, "object type"],
    ["Ruby's field", "a@b.c\n<%= @ticket.subject %>", 2, "this.ticket, not @ticket"],
    ["Ruby's field in a call", '<%= "@a" /* @b */ %>\n<% if (f(@état)) { %>\n<% } %>', 2, "this.état"],
    ["Ruby's field, set", "\n<% @title = 1 %>", 2, "this.title"],
    ["a mistake after an @ that is no code", '<%= "@a" + `@b` + /@c/ // @d %>\n<%= a. %>', 2, "ends too early"],
    ["a mistake before Ruby's field", "\n<%= a. %>\n<%= @b %>", 2, "ends too early"],
    ["an unclosed block", `${"\n".repeat(39)}<% if (a) { %>\n<% if (b) { %>x<% } %>\n\n`, 40, '"{" is never closed'],
    ["an unclosed call", `${"\n".repeat(39)}<%= f(a, b %>\n<%= c %>\n`, 40, '"(" is never closed'],
    ["an unclosed block call", "\n<%= f(() => { %>\nx\n<% } %>\n\n", 2, '"(" is never closed'],
    ["a stray brace", "a\nb\n<% } %>\nc\n", 3, "closes nothing"],
    ["an empty output", "\n<%= %><% a() %>", 2, "ends too early"],
    ["runaway brackets", `\n<%= ${"(".repeat(100_000)} %>`, 2, "nested over 200"],
  ])("%s", async (_, source, line, hint) => {
    const error = await failureOf(show(source));
    expect(error).toBeInstanceOf(TemplateSyntaxError);
    expect(error).toMatchObject({ file: "posts/index.html.ets", line, reason: expect.stringContaining(hint) });
    expect(error.excerpt).toContain(`> ${line} |`);
  });

  test("a trimming statement is not mistaken for EJS", async () => {
    expect(await show('<%- provide("a", "b") %><%- if (true) { -%>c<%- } -%>')).toBe("c");
  });
});

test("any text either renders or fails with a located error", async () => {
  const pieces = [
    "<%",
    "<%=",
    "<%==",
    "<%#",
    "<%%",
    "<%-",
    "%>",
    "-%>",
    "\n",
    " ",
    "{",
    "}",
    "(",
    ")",
    "a",
    "=>",
    "`",
    '"',
    "/",
    "//",
    "yield",
    "await ",
    "async ",
    "if (a)",
    ";",
    "[",
    "]",
    ",",
    ".",
    "é",
    ":",
    "this",
    "\\",
    "locals:",
  ];
  const views = createViews();
  await fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom(...pieces), { maxLength: 16 }), async (chosen) => {
      const inline = chosen.join("");
      const result = await views.render({ inline, locals: { a: 1 } }).catch((error) => error);
      if (typeof result !== "string") expect(result).toBeInstanceOf(TemplateError);
      else if (!inline.includes("<%")) expect(result).toBe(inline);
    }),
    { seed: 7, numRuns: 3000 },
  );
});

test.each(["\r\n", "\r"])("reads a template whose lines end in %j", async (end) => {
  expect(await show(["<% if (true) { %>", "a", "<% } %>", ""].join(end))).toBe("a\n");
});
