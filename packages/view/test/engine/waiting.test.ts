import { createHook } from "node:async_hooks";
import { createViews } from "millrace/view";
import { describe, expect, test } from "vitest";
import { gate } from "../../../../tests/support/gate.js";
import { failureOf, settle, show } from "./support.js";

const slow = { "posts/_slow": "<% this.started?.push(slow) %>(<%= await this.gates[slow].opened %>)" };
const gates = (count: number) => Array.from({ length: count }, () => gate<string>());

test("a page that never waits makes no promise for its partials", async () => {
  const views = createViews({
    templates: { "posts/_row.html.ets": "<%= row %><%= render('dot') %>", "posts/_dot.html.ets": "." },
  });
  const promisesFor = async (size: number) => {
    const resources = [];
    const hook = createHook({ init: (_, type) => void resources.push(type) }).enable();
    const html = views.render({ partial: "posts/row", collection: Array(size).fill("a") });
    hook.disable();
    expect(await html).toBe("a.".repeat(size));
    return resources.filter((type) => type === "PROMISE").length;
  };
  await promisesFor(1);
  expect(await promisesFor(100)).toBe(await promisesFor(1));
});

test("sibling partials wait at the same time and print in document order", async () => {
  const assigns = { gates: gates(2), started: [] };
  const html = show("<%= render('slow', { slow: 0 }) %>-<%= render('slow', { slow: 1 }) %>", {
    templates: slow,
    assigns,
  });
  expect(assigns.started).toEqual([0, 1]);
  assigns.gates[1].open("b");
  await settle();
  assigns.gates[0].open("a");
  expect(await html).toBe("(a)-(b)");
});

test("an async partial needs no await, alone or in a forEach", async () => {
  const source = "<%= render('late', { n: 0 }) %><% [1, 2, 3].forEach((n) => { %><%= render('late', { n }) %><% }) %>";
  const templates = { "posts/_late": "<% for (let i = 5; i > n; i--) await null %><%= n %>" };
  expect(await show(source, { templates })).toBe("0123");
});

test("a promise prints what it gives, escaped unless the tag is raw", async () => {
  expect(await show("<%= this.p %><%== this.p %><%= [this.p, null] %>", { assigns: { p: Promise.resolve("<") } })).toBe(
    "&lt;<&lt;",
  );
});

test("unfinished markup cannot be read as a string until it is awaited", async () => {
  const templates = { "posts/_late": "<%= await 'x' %>" };
  expect((await failureOf(show("<%= 'a' + render('late') %>", { templates }))).reason).toContain(
    "String(await markup)",
  );
  expect(
    await show("<%= String(await render('late')).length %><%= safeJoin([render('late'), '<']) %>", { templates }),
  ).toBe("1x&lt;");
});

test("text that waited is escaped when it is placed in HTML", async () => {
  const templates = { "posts/_now.text.ets": "<%= '<' %>", "posts/_late.text.ets": "<%= await '<' %>" };
  const source =
    "<%= render('now') %><%= render('late') %><%= render({ partial: 'late', collection: [1] }) %><%== render('late') %>";
  expect(await show(source, { templates })).toBe("&lt;&lt;&lt;<");
});

test("concat and helpers write to the right template after a wait", async () => {
  const templates = {
    "posts/_a":
      "a<% try { await Promise.reject() } catch { concat(1) } %><% for await (const n of [2]) concat(n) %><% concat(3) %>",
  };
  expect(await show("<%= render('a') %><%= render('a') %><% await null; concat('!') %>", { templates })).toBe(
    "a123a123!",
  );
});

describe("a collection", () => {
  test.each([
    [undefined, 16],
    [3, 3],
  ])("with concurrency %s has %i items waiting at most", async (concurrency, most) => {
    const assigns = { gates: gates(20), started: [], concurrency };
    const source = "<%= render({ partial: 'slow', collection: this.gates.keys(), concurrency: this.concurrency }) %>";
    const html = show(source, { templates: slow, assigns });
    await settle();
    expect(assigns.started).toHaveLength(most);
    assigns.gates[1].open("1");
    await settle();
    expect(assigns.started).toHaveLength(most + 1);
    for (const [index, each] of assigns.gates.entries()) each.open(String(index));
    expect(await html).toBe(assigns.gates.map((_, index) => `(${index})`).join(""));
  });

  test("may be an async iterable or a promise", async () => {
    async function* letters() {
      yield* ["a", "b"];
    }
    const templates = { "posts/_row": "<%= row %><%= rowCounter %><%= rowIteration.last %>", "posts/_rule": "|" };
    const source = "<%= render({ partial: 'row', collection: this.rows, spacerTemplate: 'rule' }) %>";
    for (const rows of [letters(), Promise.resolve(["a", "b"])]) {
      expect(await show(source, { templates, assigns: { rows } })).toBe("a0false|b1true");
    }
  });

  test("gives each waiting item its own locals", async () => {
    const templates = { "posts/_a": "<% await null %><%= a %>", "posts/_b": "<% await null %><%= localAssigns.b %>" };
    const source =
      "<%= render({ partial: 'a', collection: [1, 2] }) %><%= render({ partial: 'b', collection: [3, 4] }) %>";
    expect(await show(source, { templates })).toBe("1234");
  });

  test("is closed when another template fails", async () => {
    const closed = gate();
    const rows = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}), return: closed.open }) };
    const source = "<%= render({ partial: 'slow', collection: this.rows }) %><%= Promise.reject(new Error('no')) %>";
    expect((await failureOf(show(source, { templates: slow, assigns: { rows } }))).reason).toBe("no");
    await closed.opened;
  });
});

describe("slots", () => {
  const templates = {
    "posts/_writer": "<% for (let i = 0; i < waits; i++) await null %><% contentFor('s', name) %>",
    "layouts/main": "<%= yield('s') %>",
  };

  test("take writes in document order, whatever their timing", async () => {
    const source =
      "<%= render('writer', { name: 'a', waits: 9 }) %><%= render('writer', { name: 'b', waits: 1 }) %><% contentFor('s', 'c') %>";
    expect(await show(source, { templates, layout: "main" })).toBe("abc");
  });

  test("are read as of the reader's place in the document", async () => {
    const source =
      "<%= hasContentFor('s') %><%= render('writer', { name: 'a', waits: 3 }) %>[<%= yield('s') %>]<% contentFor('s', 'b') %>" +
      "<%= capture(() => { %><%= String(contentFor('s')) %><% }) %>";
    expect(await show(source, { templates })).toBe("false[a]ab");
  });

  test("can be replaced, and are empty when blank", async () => {
    const source =
      "<% contentFor('s', 'a'); contentFor('s', 'b', { flush: true }); contentFor('t', ' ') %><%= yield('s') %><%= yield('t') || 'none' %>";
    expect(await show(source)).toBe("bnone");
  });
});
