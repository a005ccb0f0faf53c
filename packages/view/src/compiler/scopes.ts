import type { Node } from "oxc-parser";
import { enclosingFunction, isFunction, outermost, parentOf } from "./ast.js";

export type Name = Node & { readonly type: "Identifier"; readonly name: string };

function boundNames(pattern: Node | null | undefined): Name[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern];
    case "ArrayPattern":
      return pattern.elements.flatMap(boundNames);
    case "ObjectPattern":
      return pattern.properties.flatMap(boundNames);
    case "Property":
      return boundNames(pattern.value);
    case "AssignmentPattern":
      return boundNames(pattern.left);
    case "RestElement":
      return boundNames(pattern.argument);
    default:
      return [];
  }
}

function blockOf(declaration: Node): Node | undefined {
  const parent = parentOf(declaration);
  return parent?.type === "SwitchCase" ? parentOf(parent) : parent;
}

/** The names that a node declares, each list with the node in which they can be seen. */
export function declarationsOf(node: Node): [scope: Node | undefined, names: Name[]][] {
  if (node.type === "VariableDeclaration") {
    const names = node.declarations.flatMap(({ id }) => boundNames(id));
    return [[node.kind === "var" ? enclosingFunction(node) : blockOf(node), names]];
  }
  if (node.type === "CatchClause") return [[node, boundNames(node.param)]];
  if (!isFunction(node) && node.type !== "ClassDeclaration" && node.type !== "ClassExpression") return [];
  return [
    [node.type.endsWith("Declaration") ? blockOf(node) : node, boundNames(node.id)],
    [node, isFunction(node) ? node.params.flatMap(boundNames) : []],
  ];
}

/** The names that the template declares, by the node in which they can be seen. */
export function scopesIn(nodes: readonly Node[]): Map<Node | undefined, Set<string>> {
  const declared = new Map<Node | undefined, Set<string>>();
  for (const [scope, names] of nodes.flatMap(declarationsOf)) {
    const known = declared.get(scope) ?? new Set();
    for (const { name } of names) known.add(name);
    declared.set(scope, known);
  }
  return declared;
}

/** The uses of names that the template does not declare itself: locals, helpers and globals. */
export function freeNamesIn(nodes: readonly Node[]): Set<Name> {
  const declared = scopesIn(nodes);
  const isFree = (node: Node): node is Name => {
    if (node.type !== "Identifier") return false;
    let scope = parentOf(node);
    while (scope && !declared.get(scope)?.has(node.name)) scope = parentOf(scope);
    return scope === undefined;
  };
  return new Set(nodes.filter(isFree));
}

export function isAssignmentTarget(name: Node): boolean {
  const node = outermost(name);
  const parent = parentOf(node);
  switch (parent?.type) {
    case "AssignmentExpression":
    case "AssignmentPattern":
    case "ForInStatement":
    case "ForOfStatement":
      return parent.left === node;
    case "Property":
      return parent.value === node && parentOf(parent)?.type === "ObjectPattern";
    default:
      return parent?.type === "UpdateExpression" || parent?.type === "ArrayPattern" || parent?.type === "RestElement";
  }
}
