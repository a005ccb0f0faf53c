import type { CallExpression, Node, ObjectExpression } from "oxc-parser";
import { calledName, callOf, callReceiving, outermost, parentOf, stringValue, unwrap } from "./ast.js";
import { CACHE_HELPERS, HEAD_HELPERS, outputOwner } from "./markers.js";
import type { ParsedTemplate } from "./parse.js";
import type { Name } from "./scopes.js";
import { isAwait } from "./waits.js";

export interface NamedTemplate {
  readonly name: string;
  readonly isPartial: boolean;
}

/** What can be known of a template without running it. */
export interface TemplateFacts {
  readonly freeNames: ReadonlySet<string>;
  readonly readsLocalAssigns: boolean;
  /** The slots that it writes or declares. */
  readonly slots: ReadonlySet<string>;
  readonly namedTemplates: readonly NamedTemplate[];
  /** It declares slots, or has a function that writes or renders and that another template may call later. */
  readonly writesFromAfar: boolean;
  /** It renders something by a computed name, or calls a method of `this`. */
  readonly isOpenEnded: boolean;
  /** It gives `render` the option `defer`. */
  readonly defers: boolean;
}

export const UNKNOWN_FACTS: TemplateFacts = {
  freeNames: new Set(),
  readsLocalAssigns: true,
  slots: new Set(),
  namedTemplates: [],
  writesFromAfar: false,
  isOpenEnded: true,
  defers: false,
};

const CALLS_BLOCK_AT_ONCE = new Set([...CACHE_HELPERS, "contentFor", "provide", "capture"]);
const NAMES_A_PARTIAL = new Set(["partial", "spacerTemplate", "layout", "fallback"]);
const COMPUTED = undefined;

const keyOf = ({ key }: { key: Node }): string | undefined => (key.type === "Identifier" ? key.name : stringValue(key));

function templatesInOptions(options: ObjectExpression): (NamedTemplate | typeof COMPUTED)[] {
  const entries = options.properties.map((property): [key: string | undefined, value?: string] => {
    if (property.type !== "Property" || property.computed) return [COMPUTED];
    return [keyOf(property), stringValue(property.value)];
  });
  const has = (key: string): boolean => entries.some(([other]) => other === key);
  return entries.flatMap(([key, name]) => {
    if (key === COMPUTED || key === "inline" || key === "renderable" || (key === "collection" && !has("partial")))
      return [COMPUTED];
    if (key !== "template" && !NAMES_A_PARTIAL.has(key)) return [];
    if (name === undefined) return [COMPUTED];
    if (key === "layout" && has("template"))
      return [{ name: `layouts/${name.replace(/^layouts\//, "")}`, isPartial: false }];
    return [{ name, isPartial: key !== "template" }];
  });
}

function templatesRenderedBy(call: CallExpression | undefined): (NamedTemplate | typeof COMPUTED)[] {
  const first = call?.arguments[0] && unwrap(call.arguments[0]);
  if (first?.type === "ObjectExpression") return templatesInOptions(first);
  const name = stringValue(first);
  return [name === undefined ? COMPUTED : { name, isPartial: true }];
}

function hasDeferOption(call: CallExpression | undefined): boolean {
  const options = call?.arguments[0] && unwrap(call.arguments[0]);
  return (
    options?.type === "ObjectExpression" &&
    options.properties.some((each) => each.type === "Property" && keyOf(each) === "defer")
  );
}

function isInCallback(node: Node, root: Node): boolean {
  const owner = outputOwner(node);
  if (owner === undefined || owner === root) return false;
  return !CALLS_BLOCK_AT_ONCE.has(calledName(callReceiving(owner)) ?? "") || isInCallback(owner, root);
}

/** Anything but reading a field hands the controller to code that is out of sight. */
function isOpenUseOfThis(node: Node): boolean {
  if (node.type !== "ThisExpression") return false;
  const member = parentOf(outermost(node));
  return member?.type !== "MemberExpression" || callOf(outermost(member)) !== undefined;
}

/** A write to the head that comes before the view first waits needs no notice, and would only hold the layout up. */
function writesHeadLate(names: readonly Name[], nodes: readonly Node[], isPartial: boolean): boolean {
  const firstWait = isPartial ? 0 : (nodes.find(isAwait)?.start ?? Number.POSITIVE_INFINITY);
  return names.some(({ name, start }) => HEAD_HELPERS.has(name) && start > firstWait);
}

export function factsOf({ freeNames, directives, nodes, root }: ParsedTemplate, isPartial: boolean): TemplateFacts {
  const names = [...freeNames];
  const renders = names.filter(({ name }) => name === "render");
  const writes = names.filter(
    (node) => ["contentFor", "provide"].includes(node.name) && (callOf(node)?.arguments.length ?? 0) > 1,
  );
  const rendered = renders.flatMap((node) => templatesRenderedBy(callOf(node)));
  return {
    freeNames: new Set(names.map(({ name }) => name)),
    readsLocalAssigns: names.some(({ name }) => name === "localAssigns"),
    slots: new Set([
      ...directives.provides,
      ...(writesHeadLate(names, nodes, isPartial) ? ["head"] : []),
      ...writes.flatMap((node) => stringValue(callOf(node)?.arguments[0]) ?? []),
    ]),
    namedTemplates: rendered.filter((template) => template !== COMPUTED),
    writesFromAfar: directives.provides.length > 0 || [...renders, ...writes].some((node) => isInCallback(node, root)),
    defers: renders.some((node) => hasDeferOption(callOf(node))),
    isOpenEnded: rendered.includes(COMPUTED) || nodes.some(isOpenUseOfThis),
  };
}
