// The code for a bare name: a local, else a helper, else a global, else an error. Each name is a variable
// that holds its local, so a local costs one comparison, and the rest is looked at only when that is undefined.
import { callOf, outermost, parentOf } from "./ast.js";
import { isAssignmentTarget, type Name } from "./scopes.js";

/** Names that mean what they mean in any JavaScript, or that the generator handles itself. */
const NOT_LOCALS = new Set(["undefined", "NaN", "Infinity", "arguments", "eval", "this", "yield", "localAssigns"]);

export const canBeLocal = (name: string): boolean => !NOT_LOCALS.has(name) && !name.startsWith("$$");

export function declareName(name: string, isDeclared: boolean): string {
  if (isDeclared || !(name in globalThis)) return `let ${name}=$$locals.${name};`;
  const inLocals = name in Object.prototype ? `$$global.Object.hasOwn($$locals,"${name}")` : `"${name}" in $$locals`;
  return `let ${name}=${inLocals}?$$locals.${name}:"${name}" in $$helpers?undefined:$$global.${name};`;
}

function isCalled(node: Name): boolean {
  const parent = parentOf(node);
  return callOf(node) !== undefined || (parent?.type === "TaggedTemplateExpression" && parent.tag === node);
}

export function useName(node: Name): string {
  const { name } = node;
  if (isAssignmentTarget(node)) return name;
  const user = parentOf(outermost(node));
  const isTested = user?.type === "UnaryExpression" && user.operator === "typeof";
  const value = `(${name}!==undefined?${name}:$$.${isTested ? "peek" : "read"}($$out,$$locals,"${name}"))`;
  return isCalled(node) ? `(${name}===undefined&&"${name}" in $$helpers?$$out.view:{${name}:${value}}).${name}` : value;
}
