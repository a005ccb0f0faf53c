import { didYouMean } from "@millrace/support";
import type { Template } from "@millrace/view";
import {
  baseOf,
  callOf,
  folderOf,
  isChoice,
  isFunction,
  localNamesOf,
  stringValue,
  unwrap,
} from "@millrace/view/analysis";
import type { CallExpression, Node } from "oxc-parser";
import type { Checking } from "./shadow.js";
import { keyOf } from "./usage.js";

const partialName = (path: string): string => path.replace(/[^/]*$/, "_$&");

/** The partial that a name is sure to mean. Reports one that cannot exist. */
function findPartial(
  { context, contexts, index, report, template }: Checking,
  node: Node | undefined,
): Template | undefined {
  const name = stringValue(node)?.replace(/^\/|\.\w+(?:\.\w+)?$/g, "");
  if (node === undefined || name === undefined) return undefined;
  const within = (folders: readonly string[]): string[] =>
    folders.map((folder) => partialName(folder === "" ? name : `${folder}/${name}`));
  const paths = name.includes("/") ? [partialName(name)] : within([...context.prefixes, folderOf(template.name)]);
  const candidates = paths.map((path) => index.named(path)).find((found) => found !== undefined);
  if (candidates) return candidates.find(({ format }) => format === template.format) ?? candidates[0];
  const mayHaveOtherPrefixes = !name.includes("/") && (!context.isOwned || baseOf(template.name).startsWith("_"));
  if (
    mayHaveOtherPrefixes &&
    within(contexts.peersOf(context).flatMap(({ prefixes }) => prefixes)).some((path) => index.named(path))
  )
    return undefined;
  report(node, `There is no partial ${[...new Set(paths)].join(" or ")}.${didYouMean(paths[0]!, index.names)}`);
  return undefined;
}

function expectLocals({ edits }: Checking, type: string, name: Node, locals: Node | undefined): void {
  if (locals) edits.wrap(locals, `$given<${type}>(`, ")");
  else edits.wrap(name, `($given<${type}>({}), `, ")");
}

function checkOptions(checking: Checking, properties: readonly Node[], isTested: boolean): void {
  const options = new Map(properties.map((property) => [keyOf(property), property]));
  const value = (key: string): Node | undefined => (options.get(key) as { value?: Node } | undefined)?.value;
  const namesTemplate = ["template", "inline", "file", "plain", "html", "body", "renderable"].some((key) =>
    options.has(key),
  );
  if (namesTemplate) return;
  const main = options.has("partial") ? "partial" : "layout";
  for (const key of ["spacerTemplate", "fallback", "layout"]) if (key !== main) findPartial(checking, value(key));
  const partial = findPartial(checking, value(main));
  const type = partial && checking.localsTypeOf(partial);
  const as = stringValue(value("as"));
  const expect = (key: string, expected: string): void => {
    const property = options.get(key);
    if (property?.type !== "Property") return;
    if (property.shorthand) checking.edits.wrap(property, `${key}: $given<${expected}>({ `, ` }.${key})`);
    else checking.edits.wrap(property.value, `$given<${expected}>(`, ")");
  };
  // A spread or a computed key may bring any option.
  const isKnown = partial && type && !options.has(undefined) && options.has("as") === (as !== undefined);
  const names = isKnown && (options.has("object") || options.has("collection")) ? localNamesOf(partial, as) : undefined;
  const itemType = names && partial?.compiled.strictLocals?.names.has(names.item) ? `${type}["${names.item}"]` : "any";
  expect("cached", `$Cached<${itemType}>`);
  expect("collection", `${isTested ? "$Ready" : "$Items"}<${itemType}>`);
  if (!isKnown) return;
  expect("object", itemType);
  const localsType = names ? `Omit<${type}, "${names.item}" | "${names.counter}" | "${names.iteration}">` : type;
  if (options.has("locals")) expect("locals", localsType);
  else expectLocals(checking, localsType, value(main)!, undefined);
}

function checkRender(checking: Checking, call: CallExpression): void {
  const [first, second] = call.arguments;
  const options = first && unwrap(first);
  if (options?.type === "ObjectExpression") return checkOptions(checking, options.properties, isChoice(call));
  const partial = findPartial(checking, first);
  const type = partial && checking.localsTypeOf(partial);
  if (type && second?.type !== "SpreadElement")
    expectLocals(checking, type, first!, second && !isFunction(unwrap(second)) ? second : undefined);
}

/** Checks that each partial named by a literal exists, and is given the locals that it declares. */
export function checkRenders(checking: Checking): void {
  for (const node of checking.parsed.freeNames) {
    const call = node.name === "render" ? callOf(node) : undefined;
    if (call) checkRender(checking, call);
  }
}
