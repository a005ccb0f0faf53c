import { isAssignmentTarget, parentOf, stringValue, unwrap } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";

/** What the app does anywhere, which a template without declarations may rely on. */
export interface Usage {
  /** Names that some render passes as locals. */
  readonly locals: ReadonlySet<string>;
  /** Fields of `this` that some template sets. */
  readonly fields: ReadonlySet<string>;
}

export function keyOf(property: Node): string | undefined {
  if (property.type !== "Property" || property.computed) return undefined;
  return property.key.type === "Identifier" ? property.key.name : stringValue(property.key);
}

function keysOf(value: Node | undefined): string[] {
  const object = value && unwrap(value);
  return object?.type === "ObjectExpression" ? object.properties.flatMap((property) => keyOf(property) ?? []) : [];
}

function localsIn(node: Node): string[] {
  if (node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "render")
    return keysOf(node.arguments[1]);
  if (node.type !== "Property") return [];
  if (keyOf(node) === "as") return [stringValue(node.value) ?? ""];
  return keyOf(node) === "locals" ? keysOf(node.value) : [];
}

function fieldSetBy(node: Node): string[] {
  const member = node.type === "ThisExpression" ? parentOf(node) : undefined;
  const isSet = member?.type === "MemberExpression" && !member.computed && isAssignmentTarget(member);
  return isSet && member.property.type === "Identifier" ? [member.property.name] : [];
}

export function usageIn(nodes: readonly Node[]): Usage {
  return { locals: new Set(nodes.flatMap(localsIn)), fields: new Set(nodes.flatMap(fieldSetBy)) };
}

export function combinedUsage(all: readonly Usage[]): Usage {
  const union = (key: keyof Usage): Set<string> => new Set(all.flatMap((usage) => [...usage[key]]).sort());
  return { locals: union("locals"), fields: union("fields") };
}
