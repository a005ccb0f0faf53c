import type { Engine, Template } from "@millrace/view";
import { cacheCallIn, MappedCode, markupFunctions, type ParsedTemplate, unwrap } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";
import { type Problem, problemAt } from "../problems.js";
import type { Diagnostic } from "../tsc.js";
import type { Contexts, TemplateContext } from "./contexts.js";
import { Edits } from "./edits.js";
import { resolveNames } from "./names.js";
import { checkRenders } from "./renders.js";
import type { Usage } from "./usage.js";

/** What all the templates of an app are checked against. */
export interface Surroundings {
  readonly contexts: Contexts;
  readonly usage: Usage;
  readonly index: Engine["index"];
  /** The type of a template's locals, if it declares them. */
  localsTypeOf(template: Template): string | undefined;
}

/** One template, on its way to being TypeScript. */
export interface Checking extends Surroundings {
  readonly template: Template;
  readonly parsed: ParsedTemplate;
  readonly context: TemplateContext;
  readonly edits: Edits;
  report(node: Node, message: string): void;
}

const PRELUDE = `
type $Markup = import("millrace").Markup;
type $List<Item> = Iterable<Item> | AsyncIterable<Item> | null | undefined;
type $Ready<Item> = Iterable<Item> | null | undefined;
type $Items<Item> = $List<Item> | PromiseLike<$List<Item>>;
type $Cached<Item> = boolean | ((item: Item) => unknown) | { key?(item: Item): unknown; expiresIn?: import("millrace").Duration; tags?: unknown };
type $Unwrapped<Value> = Awaited<Value> extends readonly (infer Item)[] ? Item : Awaited<Value>;
declare let $$text: unknown, $$print: unknown, $$raw: unknown;
declare const $markup: $Markup;
declare function $yield(...args: unknown[]): $Markup | "";
declare function $given<Expected>(value: Expected): any;
declare function $statement<Value>(value: Value): 0 extends 1 & Value
  ? { $printsNothing: true }
  : [Extract<$Unwrapped<Value>, $Markup>] extends [never] ? { $printsNothing: true } : {};
`;

/** Implicit `any`, unused names and unreachable code: rules for modules, which would be false alarms in a template. */
const IGNORED_CODES = new Set([
  6133, 6192, 6196, 6198, 6199, 7005, 7006, 7015, 7019, 7027, 7030, 7031, 7034, 7053, 4111,
]);
const DROPPED_MARKUP = "This makes markup that is never printed. Open the tag with <%= and not <%.";

const PENDING_COLLECTION =
  "render gives null only for a collection that is known to be empty, and this one is still to come. Await it first.";

function explained(message: string): string {
  if (message.includes("$printsNothing")) return DROPPED_MARKUP;
  if (/^Argument of type '(?:Promise|Async)[^\n]*'(?:\$Ready|Iterable)</.test(message)) return PENDING_COLLECTION;
  return message.replaceAll("$This", "this");
}

function markStatements({ edits, parsed }: Checking): void {
  for (const node of parsed.nodes) {
    if (node.type !== "ExpressionStatement" || cacheCallIn(node)) continue;
    const expression = unwrap(node.expression);
    const mayBeMarkup = ["CallExpression", "AwaitExpression", "TaggedTemplateExpression"].includes(expression.type);
    if (mayBeMarkup) edits.wrap(node.expression, "$statement((", ")).$printsNothing");
  }
  for (const fn of markupFunctions(parsed.nodes)) {
    if (fn !== parsed.root && fn?.body?.type === "BlockStatement") edits.append(fn.body, "\n;return $markup;");
  }
}

function thisTypeOf({ context, usage, parsed }: Checking): string {
  const own = parsed.directives.thisType ? "$Declared" : context.thisType;
  if (!parsed.directives.thisType && !context.isOwned) return `${own} & { [field: string]: any }`;
  const fields = [...usage.fields].map((name) => `${name}: any;`).join(" ");
  return fields === "" ? own : `${own} & Omit<{ ${fields} }, keyof ${own}>`;
}

/** A template as a TypeScript module, in which every place leads back to the template's own. */
export class Shadow {
  readonly problems: Problem[] = [];
  readonly #template: Template;
  readonly #parsed: ParsedTemplate;
  /** Imports and directives, whose origins are offsets in the template. */
  readonly #head = new MappedCode();
  /** The code, whose origins are offsets in the skeleton. */
  readonly #body = new MappedCode();

  constructor(template: Template, parsed: ParsedTemplate, surroundings: Surroundings) {
    this.#template = template;
    this.#parsed = parsed;
    const checking: Checking = {
      ...surroundings,
      template,
      parsed,
      context: surroundings.contexts.for(template, parsed.directives.thisType?.text),
      edits: new Edits(),
      report: (node, message) =>
        void this.problems.push(problemAt(template, parsed.skeleton.originOf(node.start), message)),
    };
    const untyped = resolveNames(checking);
    markStatements(checking);
    checkRenders(checking);
    this.#writeHead(checking, untyped);
    checking.edits.writeBody(parsed, this.#body);
  }

  get text(): string {
    return `${this.#head.text}${this.#body.text}\n}\n`;
  }

  problemOf({ line, column, code, message }: Diagnostic): Problem | undefined {
    if (IGNORED_CODES.has(code)) return undefined;
    const offset = this.text.split(/(?<=[\n\u2028\u2029])/, line - 1).join("").length + column - 1;
    const inBody = offset - this.#head.text.length;
    const origin =
      inBody < 0 ? this.#head.originOf(offset) : this.#parsed.skeleton.originOf(this.#body.originOf(inBody));
    return problemAt(this.#template, origin, explained(message));
  }

  #writeHead(checking: Checking, untyped: readonly string[]): void {
    const { context, contexts, edits, parsed } = checking;
    const { locals, thisType } = parsed.directives;
    const head = this.#head;
    const imports = parsed.root.body!.body.filter((node) => (node as Node).type === "ImportDeclaration");
    for (const node of imports) {
      head.copy(`${parsed.skeleton.text.slice(node.start, node.end)}\n`, parsed.skeleton.originOf(node.start));
      edits.replace(node, ";");
    }
    if (thisType) {
      for (const name of new Set(thisType.text.match(/\w+/g))) {
        const type = new RegExp(`\\b${name}\\b`).test(head.text) ? undefined : contexts.typeNamed(name);
        if (type) head.insert(`type ${name} = ${type};\n`, thisType.offset);
      }
      head.insert("type $Declared = ", thisType.offset);
      head.copy(`${thisType.text}\n`, thisType.offset);
    }
    head.insert("export type Locals = ", 0);
    if (locals) head.copy(locals.text, locals.offset);
    else head.insert("Record<string, any>", 0);
    const names = [...(locals?.names ?? [])].filter((name) => [...parsed.freeNames].some((node) => node.name === name));
    head.insert(
      `\n${PRELUDE}type $This = ${thisTypeOf(checking)};\ndeclare const $view: ${context.viewType};\n` +
        `export default async function (this: $This, $locals: Locals) {\nlet { ${names.join(", ")} } = $locals;\n` +
        untyped.map((name) => `let ${name}: any;\n`).join(""),
      0,
    );
  }
}
