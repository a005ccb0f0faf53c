import { createRequire } from "node:module";
import type * as Oxc from "oxc-parser";
import type { ArrowFunctionExpression, CallExpression, Function as FunctionNode, Node, ParseResult } from "oxc-parser";

export type AnyFunction = FunctionNode | ArrowFunctionExpression;

let oxc: typeof Oxc | undefined;

/** The parser is a native module, so it loads with the first template and not with the app. */
function parser(): typeof Oxc {
  oxc ??= createRequire(import.meta.url)("oxc-parser") as typeof Oxc;
  return oxc;
}

/** In a script that is not strict, `yield` is an ordinary name. */
export function parseScript(code: string): ParseResult {
  return parser().parseSync("template.ts", code, { lang: "ts", sourceType: "script", showSemanticErrors: true });
}

export function parseModule(code: string): ParseResult {
  return parser().parseSync("template.ts", code, { lang: "ts", sourceType: "module" });
}

const VALUE_WRAPPERS = new Set([
  "TSAsExpression",
  "TSSatisfiesExpression",
  "TSNonNullExpression",
  "TSTypeAssertion",
  "TSInstantiationExpression",
]);

/** A node that only the type checker reads. */
export function isTypeSyntax(node: Node): boolean {
  return node.type === "ImportDeclaration" || (node.type.startsWith("TS") && !VALUE_WRAPPERS.has(node.type));
}

/** Identifiers that name a property or a label, and the text of template literals. */
function isInert(node: Node, key: string): boolean {
  if (key === "label" || key === "quasis" || node.type === "MetaProperty") return true;
  return (key === "property" || key === "key") && !("computed" in node && node.computed);
}

/** The nodes inside this one that hold code or types, in source order. */
export function childrenOf(node: Node): Node[] {
  if (isTypeSyntax(node)) return [];
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
  const keys = (parser().visitorKeys[node.type] ?? []).filter((key) => !isInert(node, key));
  const children = keys.flatMap((key) => fields[key] ?? []).filter((child) => child !== null);
  return children.sort((a, b) => a.start - b.start);
}

/** Every node under `root`, and `root` first, each with its `parent` set. */
export function allNodes(root: Node): Node[] {
  const nodes: Node[] = [];
  for (const pending = [root]; pending.length > 0; ) {
    const node = pending.pop()!;
    nodes.push(node);
    for (const child of childrenOf(node).reverse()) {
      (child as { parent?: Node }).parent = node;
      pending.push(child);
    }
  }
  return nodes;
}

export const parentOf = (node: Node): Node | undefined => node.parent ?? undefined;

export function isFunction(node: Node | undefined): node is AnyFunction {
  return (
    node?.type === "ArrowFunctionExpression" ||
    node?.type === "FunctionExpression" ||
    node?.type === "FunctionDeclaration"
  );
}

export function enclosingFunction(node: Node): AnyFunction | undefined {
  let parent = parentOf(node);
  while (parent && !isFunction(parent)) parent = parentOf(parent);
  return parent;
}

function isWrapper(node: Node | undefined): node is Node & { expression: Node } {
  return (
    node !== undefined &&
    (node.type === "ParenthesizedExpression" || node.type === "ChainExpression" || VALUE_WRAPPERS.has(node.type))
  );
}

/** Strips the brackets and type assertions inside which an expression stands. */
export function unwrap(node: Node): Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The expression with all its brackets and type assertions. */
export function outermost(node: Node): Node {
  const parent = parentOf(node);
  return isWrapper(parent) ? outermost(parent) : node;
}

/** The call whose callee this is. */
export function callOf(callee: Node): CallExpression | undefined {
  const parent = parentOf(callee);
  return parent?.type === "CallExpression" && parent.callee === callee ? parent : undefined;
}

/** The call that is given this as an argument. */
export function callReceiving(argument: Node): CallExpression | undefined {
  const wrapped = outermost(argument);
  const parent = parentOf(wrapped);
  return parent?.type === "CallExpression" && parent.callee !== wrapped ? parent : undefined;
}

export function calledMethod(call: CallExpression | undefined): string | undefined {
  const callee = call && unwrap(call.callee);
  return callee?.type === "MemberExpression" && !callee.computed ? callee.property.name : undefined;
}

export function calledName(call: Node | undefined): string | undefined {
  return call?.type === "CallExpression" && call.callee.type === "Identifier" ? call.callee.name : undefined;
}

export function stringValue(node: Node | undefined): string | undefined {
  const value = node && unwrap(node);
  if (value?.type === "Literal") return typeof value.value === "string" ? value.value : undefined;
  const isPlain = value?.type === "TemplateLiteral" && value.expressions.length === 0;
  return isPlain ? (value.quasis[0]?.value.cooked ?? undefined) : undefined;
}

export function isInStatementList(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type === "BlockStatement" || (parent?.type === "SwitchCase" && parent.test !== node);
}
