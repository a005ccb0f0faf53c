import type { CachedItemPrinter } from "../context/host.js";
import type { Iteration, Locals } from "../context/render-options.js";
import { fillContainer, openContainer } from "../frames/containers.js";
import type { Frame } from "../frames/frame.js";
import type { Scope } from "../frames/scope.js";
import type { Template } from "../lookup/template.js";
import { appendValue } from "../markup/builder.js";
import type { Printable } from "../markup/index.js";
import { checkedName } from "./options.js";
import { type LocalNames, localNamesOf, partialNameFor } from "./partial-names.js";
import { findPartial, type PartialCall, runPartial } from "./partials.js";
import { resultFor, runTemplate } from "./templates.js";

const LONG_COLLECTION = 500;

/**
 * V8 keeps joined text as a tree until it is read, and in a long collection the garbage collector would copy
 * every item's tree again and again. Reading the text as a number makes it one piece.
 */
const flatten = (text: string): unknown => Number(text);

/** Unlike spread copies, these share one shape when the item is added, so the partial's reads stay fast. */
const copyOf = (locals: Locals): Record<string, unknown> => Object.assign({}, locals);

/** How the items that share a partial are rendered. */
interface ItemPartial {
  readonly template: Template;
  readonly scope: Scope;
  readonly names: LocalNames;
  readonly wantsCounter: boolean;
  readonly wantsIteration: boolean;
  /** Compiled code copies its locals as it starts, so one object serves every item unless it reads `localAssigns`. */
  readonly sharedLocals: Record<string, unknown> | undefined;
}

function wants(template: Template | undefined, name: string): boolean {
  if (template === undefined) return false;
  const { strictLocals, facts } = template.compiled;
  return strictLocals ? strictLocals.names.has(name) : facts.readsLocalAssigns || facts.freeNames.has(name);
}

/** Prints the items of one collection, and the spacer between them, into the collection's frame. */
export class ItemPrinter {
  /** How many items there are; `null` while that is not known. */
  size: number | null = null;
  cache: CachedItemPrinter | undefined = undefined;
  readonly #call: PartialCall;
  readonly #frame: Frame;
  readonly #layout: Template | undefined;
  readonly #spacerTemplate: Template | undefined;
  readonly #namedPlan: ItemPartial | undefined;
  readonly #isBare: boolean;
  #plans: Map<string, ItemPartial> | undefined;
  #spacer: Frame | undefined;

  constructor(call: PartialCall, frame: Frame) {
    const { partial, options } = call;
    this.#call = call;
    this.#frame = frame;
    this.#layout = options.layout ? findPartial(call, checkedName(options.layout, "layout")) : undefined;
    const { spacerTemplate } = options;
    this.#spacerTemplate = spacerTemplate
      ? findPartial(call, checkedName(spacerTemplate, "spacerTemplate"))
      : undefined;
    this.#namedPlan = typeof partial === "string" ? this.#plan(partial) : undefined;
    this.#isBare = this.#layout === undefined && frame.scope.render.stream?.autoflushes !== true;
  }

  /** Whether an item must know that it is the last, which takes a look at the next one. */
  needsLookahead(item: unknown): boolean {
    return this.#planFor(item).wantsIteration;
  }

  digestOf(item: unknown, index: number, size: number): string {
    const { template, names, wantsCounter, wantsIteration } = this.#planFor(item);
    const position = `${wantsCounter || wantsIteration ? index : ""}:${wantsIteration ? size : ""}`;
    return `${template.name}:${template.digest}:${names.item}:${this.#layout?.digest ?? ""}:${position}`;
  }

  /** Gives the frame to watch, to know when the item has settled. */
  print(item: unknown, index: number, isLast: boolean): Frame {
    if (index > 0 && this.#spacerTemplate) this.#printSpacer(this.#spacerTemplate);
    const plan = this.#namedPlan ?? this.#planFor(item);
    const locals = plan.sharedLocals ?? copyOf(this.#call.locals);
    locals[plan.names.item] = item;
    if (plan.wantsCounter) locals[plan.names.counter] = index;
    if (plan.wantsIteration) {
      locals[plan.names.iteration] = { index, size: this.size, first: index === 0, last: isLast } satisfies Iteration;
    }
    const frame = this.#frame;
    const printed =
      this.#isBare && !this.cache
        ? runTemplate(plan.scope, frame, locals, frame)
        : this.#runWrapped(plan, locals, index);
    if (index >= LONG_COLLECTION) flatten(printed.text);
    this.#append(printed);
    return printed;
  }

  #runWrapped({ template }: ItemPartial, locals: Locals, index: number): Frame {
    return fillContainer(openContainer(this.#frame, this.#frame), (frame) => {
      const render = (printer?: Frame): Printable => runPartial(this.#call, template, locals, frame.current, printer);
      appendValue(frame, this.cache ? this.cache(index, () => render()) : render(frame), frame.scope.escapes);
    });
  }

  /** As in Rails, the spacer runs once however often it is printed. */
  #printSpacer(template: Template): void {
    const { lookup, body, locals } = this.#call;
    const frame = this.#frame;
    this.#spacer ??= runTemplate(frame.scope.forTemplate(template, lookup, "partial", body), frame, locals, undefined);
    this.#append(this.#spacer);
  }

  #append(printed: Frame): void {
    const frame = this.#frame;
    const isPlainText = printed.parts === undefined && printed.progress === undefined;
    if (isPlainText && printed.scope.escapes) frame.text += printed.text;
    else appendValue(frame, resultFor(frame, printed), frame.scope.escapes);
  }

  #planFor(item: unknown): ItemPartial {
    if (this.#namedPlan) return this.#namedPlan;
    const name = partialNameFor(item, this.#frame.scope);
    this.#plans ??= new Map();
    if (!this.#plans.has(name)) this.#plans.set(name, this.#plan(name));
    return this.#plans.get(name)!;
  }

  #plan(name: string): ItemPartial {
    const { lookup, body, locals, options } = this.#call;
    const template = findPartial(this.#call, name);
    const names = localNamesOf(template, options.as);
    const isWanted = (local: string): boolean => wants(template, local) || wants(this.#layout, local);
    const isShared = !template.compiled.facts.readsLocalAssigns && this.#layout === undefined && !options.cached;
    return {
      template,
      names,
      scope: this.#frame.scope.forTemplate(template, lookup, "partial", body),
      wantsCounter: isWanted(names.counter),
      wantsIteration: isWanted(names.iteration),
      sharedLocals: isShared ? copyOf(locals) : undefined,
    };
  }
}
