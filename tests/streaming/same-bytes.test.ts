import fc from "fast-check";
import { Controller } from "millrace";
import { expect, it } from "vitest";
import { startApp } from "../support/app.js";
import { request } from "../support/http.js";

const PAGES = Number(process.env.PAGES ?? 150);
const SEED = Number(process.env.SEED ?? 20_241);

const slot = fc.constantFrom("one", "two");
const delay = fc.integer({ min: 0, max: 3 });

const { nodes } = fc.letrec((tie) => ({
  nodes: fc.array(tie("node"), { maxLength: 4 }),
  node: fc.oneof(
    { maxDepth: 3, depthSize: "small" },
    fc.record({ kind: fc.constantFrom("text", "escaped", "flush", "awaitFlush") }),
    fc.record({ kind: fc.constantFrom("wait", "promise"), delay }),
    fc.record({ kind: fc.constantFrom("write", "read", "readOr", "has"), slot }),
    fc.record({ kind: fc.constant("writeBlock"), slot, children: tie("nodes") }),
    fc.record({
      kind: fc.constantFrom(
        "partial",
        "collection",
        "asyncCollection",
        "block",
        "asyncBlock",
        "capture",
        "cache",
        "forEach",
      ),
      children: tie("nodes"),
    }),
    fc.record({ kind: fc.constant("around"), children: tie("nodes"), frame: tie("nodes") }),
  ),
}));

const pages = fc.record({ head: nodes, foot: nodes, view: nodes, outer: fc.option(nodes), hasLayout: fc.boolean() });

interface Place {
  canAwait: boolean;
  /** A slot that is read inside a cached block is frozen with it, as in Rails. */
  canRead: boolean;
  /** A layout's own writes reach only what follows them, so they make no difference here. */
  canWrite: boolean;
}

/** Turns one random tree into the templates of the folder `name`. */
function templatesOf(name: string, page) {
  const templates: Record<string, string> = {};
  let count = 0;
  const partial = (source: string) => {
    templates[`${name}/_p${++count}.html.ets`] = source;
    return `"${name}/p${count}"`;
  };
  const all = (list, place: Place) => list.map((node) => one(node, place)).join("");
  const one = (node, place: Place): string => {
    const inner = (changes: Partial<Place>) => all(node.children, { ...place, ...changes });
    const id = ++count;
    switch (node.kind) {
      case "text":
        return `<i>t${id}</i>`;
      case "escaped":
        return `<%= "<é${id}>" %>`;
      case "flush":
        return "<% flush() %>";
      case "awaitFlush":
        return place.canAwait ? "<% await flush() %>" : "";
      case "wait":
        return place.canAwait ? `<% await this.turns(${node.delay}) %>` : "";
      case "promise":
        return `<%= this.turns(${node.delay}).then(() => "p${id}") %>`;
      case "write":
        return place.canWrite ? `<% contentFor("${node.slot}", "w${id}") %>` : "";
      case "writeBlock":
        return place.canWrite
          ? `<% contentFor("${node.slot}", async () => { %>b${inner({ canAwait: true })}<% }) %>`
          : "";
      case "read":
        return place.canRead ? `[<%= yield("${node.slot}") %>]` : "";
      case "readOr":
        return place.canRead ? `[<%= yield("${node.slot}") || "none" %>]` : "";
      case "has":
        return place.canRead ? `<% if (hasContentFor("${node.slot}")) { %>yes<% } %>` : "";
      case "partial":
        return `<%= render(${partial(`(${inner({ canAwait: true })})`)}) %>`;
      case "collection":
      case "asyncCollection": {
        const items = node.kind === "collection" ? "[1, 2, 3]" : "this.items()";
        const item = partial(`<%= item %>${inner({ canAwait: true })}`);
        return `<%= render({ partial: ${item}, collection: ${items}, as: "item", concurrency: 2 }) %>`;
      }
      case "block":
        return `<%= linkTo("/${id}", () => { %>${inner({ canAwait: false })}<% }) %>`;
      case "asyncBlock":
        return `<%= contentTag("p", async () => { %>${inner({ canAwait: true })}<% }) %>`;
      case "capture":
        return `<% const c${id} = capture(async () => { %>${inner({ canAwait: true })}<% }) %>c<%= c${id} %><%= c${id} %>`;
      case "cache":
        return `<% cache(["${name}", ${id}, this.run], async () => { %>${inner({ canAwait: true, canRead: false })}<% }) %>`;
      case "forEach":
        return `<% [1, 2].forEach((n) => { %><%= n %>${inner({ canAwait: false })}<% }) %>`;
      default: {
        const frame = partial(`{${all(node.frame, { ...place, canAwait: true })}<%= yield %>}`);
        return `<%= render({ layout: ${frame} }, async () => { %>${inner({ canAwait: true })}<% }) %>`;
      }
    }
  };
  const inLayout = { canAwait: true, canRead: true, canWrite: false };
  const layout = `${all(page.head, inLayout)}<main><%= yield %></main>${all(page.foot, inLayout)}`;
  templates[`${name}/show.html.ets`] = all(page.view, { canAwait: true, canRead: true, canWrite: true });
  templates[`layouts/${name}.html.ets`] = page.outer
    ? `<%= render({ template: "layouts/${name}_outer" }, async () => { %>${layout}<% }) %>`
    : layout;
  if (page.outer) templates[`layouts/${name}_outer.html.ets`] = `${all(page.outer, inLayout)}<body><%= yield %></body>`;
  return templates;
}

class TreesController extends Controller {
  static {
    this.cachesAction("whole");
    this.cachesAction("bare", { layout: false });
    this.layout((controller) => controller.params.has("layout") && controller.params.getString("name"));
    this.stream({ if: (controller) => controller.params.has("stream") });
  }

  /** Fragments are shared by the requests of one run. */
  run = this.params.get("run");

  show() {
    this.render(`${this.params.get("name")}/show`);
  }

  whole() {
    this.show();
  }

  bare() {
    this.show();
  }

  async turns(count: number) {
    for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
  }

  async *items() {
    for (const item of [1, 2, 3]) yield await this.turns(item % 2).then(() => item);
  }
}

it("gives a random page the same bytes buffered, streamed, on a cache miss and on a hit", {
  timeout: 300_000,
}, async () => {
  const samples = fc.sample(pages, { seed: SEED, numRuns: PAGES });
  const templates = samples.map((page, index) => templatesOf(`page${index}`, page));
  const app = await startApp({
    routes: (r) => {
      for (const action of ["show", "whole", "bare"] as const) r.get(`/${action}`, TreesController, action);
    },
    templates: Object.assign({}, ...templates),
    views: { cacheTemplateLoading: true },
    caching: { performCaching: true },
    logger: false,
  });
  for (const [index, { hasLayout }] of samples.entries()) {
    const get = async (action: string, query: string) =>
      (await request(`${app.url}/${action}?name=page${index}${hasLayout ? "&layout" : ""}&${query}`)).body;
    const sources = JSON.stringify(templates[index], null, 2);
    const expected = await get("show", "run=buffered");
    const ways = [
      ["show", "run=streamed&stream"],
      ["show", "run=buffered&stream"],
      ["show", "run=streamed"],
      ...["whole", "bare"].flatMap((action) => [
        [action, `run=${action}`],
        [action, `run=${action}`],
        [action, `run=${action}-streamed&stream`],
        [action, `run=${action}-streamed&stream`],
      ]),
    ];
    for (const [action, query] of ways) {
      const body = await get(action!, query!);
      expect(app.reported, sources).toEqual([]);
      expect(body, `${action}?${query}\n${sources}`).toBe(expected);
    }
  }
});
