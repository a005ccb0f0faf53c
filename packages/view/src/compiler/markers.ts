import type { AssignmentExpression, CallExpression, Node } from "oxc-parser";
import {
  type AnyFunction,
  calledMethod,
  calledName,
  callReceiving,
  enclosingFunction,
  outermost,
  parentOf,
  unwrap,
} from "./ast.js";
import { MARKERS } from "./skeleton.js";

const MARKER_KINDS = new Map(
  Object.entries(MARKERS).map(([kind, name]) => [name as string, kind as keyof typeof MARKERS]),
);

export const CACHE_HELPERS: ReadonlySet<string> = new Set(["cache", "cacheIf", "cacheUnless"]);

/** The built-in helpers that write to the slot `head`. */
export const HEAD_HELPERS: ReadonlySet<string> = new Set([
  "turboRefreshesWith",
  "turboPageRequiresReload",
  "turboExemptsPageFromCache",
  "turboExemptsPageFromPreview",
]);

export const isMarkerName = (name: string): boolean => MARKER_KINDS.has(name);

/** Which kind of tag or text the node stands for, if it is a marker. */
export function markerKind(node: Node | undefined): keyof typeof MARKERS | undefined {
  return node?.type === "AssignmentExpression" && node.left.type === "Identifier"
    ? MARKER_KINDS.get(node.left.name)
    : undefined;
}

export const isMarker = (node: Node | undefined): node is AssignmentExpression => markerKind(node) !== undefined;

/** The callback of `list.forEach(…)` writes where it stands; any other function returns its markup. */
export const writesInPlace = (fn: AnyFunction): boolean => calledMethod(callReceiving(fn)) === "forEach";

/** The function whose output the node's markup goes to. */
export function outputOwner(node: Node): AnyFunction | undefined {
  let fn = enclosingFunction(node);
  while (fn && writesInPlace(fn)) fn = enclosingFunction(fn);
  return fn;
}

/** The functions that hold markup. */
export function markupFunctions(nodes: readonly Node[]): Set<AnyFunction | undefined> {
  return new Set(nodes.filter(isMarker).map(outputOwner));
}

/** The call in a statement such as `cache(post, () => { … })`, which prints although it is no output tag. */
export function cacheCallIn(statement: Node): CallExpression | undefined {
  if (statement.type !== "ExpressionStatement") return undefined;
  const expression = unwrap(statement.expression);
  const call = expression.type === "AwaitExpression" ? unwrap(expression.argument) : expression;
  return call.type === "CallExpression" && CACHE_HELPERS.has(calledName(call) ?? "") ? call : undefined;
}

/** Whether the value is tested and then used, as on the left of `||` or `??`. */
export function isChoice(value: Node): boolean {
  const node = outermost(value);
  const parent = parentOf(node);
  return parent?.type === "LogicalExpression" && parent.left === node && parent.operator !== "&&";
}

/** Whether an output tag prints this value, should it be evaluated. `isMarkup` says that it is never falsy when it counts. */
export function isPrinted(value: Node, isMarkup: boolean): boolean {
  const node = outermost(value);
  const parent = parentOf(node);
  if (parent?.type === "ConditionalExpression") return parent.test !== node && isPrinted(parent, isMarkup);
  if (parent?.type === "LogicalExpression")
    return (parent.right === node || (isMarkup && isChoice(node))) && isPrinted(parent, isMarkup);
  return isMarker(parent);
}
