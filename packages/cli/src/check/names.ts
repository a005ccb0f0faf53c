import { camelize } from "@millrace/model";
import { didYouMean } from "@millrace/support";
import { baseOf, callOf, isAssignmentTarget, type Name, outermost, parentOf } from "@millrace/view/analysis";
import type { Checking } from "./shadow.js";

const LEFT_ALONE = new Set(["undefined", "arguments", "this", "$$text", "$$print", "$$raw"]);

const isCalled = (node: Name): boolean =>
  callOf(node) !== undefined || parentOf(node)?.type === "TaggedTemplateExpression";

function isTestedOrSet(node: Name): boolean {
  const user = parentOf(outermost(node));
  return isAssignmentTarget(node) || (user?.type === "UnaryExpression" && user.operator === "typeof");
}

/** Whether a template without declarations may well be given a local of this name. */
function mayBeLocal({ context, parsed, template, usage }: Checking, name: string, uses: readonly Name[]): boolean {
  if (parsed.directives.locals && !parsed.directives.locals.allowsOthers) return false;
  if (usage.locals.has(name) && !(context.helpers.isMethod(name) && uses.every(isCalled))) return true;
  if (name === camelize(baseOf(template.name).replace(/^_/, ""))) return !uses.every(isCalled);
  if (context.helpers.names.includes(name)) return context.helpers.isMethod(name) && !uses.some(isCalled);
  return !(name in globalThis) && !uses.some(isCalled);
}

/** Makes each bare name mean what it will when the template runs. Gives those that can have no better type than `any`. */
export function resolveNames(checking: Checking): string[] {
  const { context, contexts, edits, parsed, report, template } = checking;
  const declared = parsed.directives.locals?.names ?? new Set<string>();
  const usesByName = new Map<string, Name[]>();
  for (const node of parsed.freeNames) {
    if (!usesByName.has(node.name)) usesByName.set(node.name, []);
    usesByName.get(node.name)!.push(node);
  }
  const isShared = !context.isOwned || baseOf(template.name).startsWith("_");
  const untyped: string[] = [];
  for (const [name, uses] of usesByName) {
    const rewrite = (text: (node: Name) => string): void => {
      for (const node of uses) {
        const parent = parentOf(node);
        edits.replace(node, `${parent?.type === "Property" && parent.shorthand ? `${name}: ` : ""}${text(node)}`);
      }
    };
    if (declared.has(name) || LEFT_ALONE.has(name)) continue;
    if (name === "yield") rewrite((node) => (callOf(node) ? "$yield" : "$yield()"));
    else if (name === "localAssigns") rewrite(() => "$locals");
    else if (uses.some(isAssignmentTarget) || mayBeLocal(checking, name, uses)) untyped.push(name);
    else if (context.helpers.names.includes(name)) rewrite(() => `$view.${name}`);
    else if (!(name in globalThis)) {
      untyped.push(name);
      if (
        uses.some(isTestedOrSet) ||
        (isShared && contexts.peersOf(context).some(({ helpers }) => helpers.names.includes(name)))
      )
        continue;
      const hint = didYouMean(name, [...declared, ...context.helpers.names]);
      for (const node of uses) report(node, `"${name}" is not a local, a helper or a global.${hint}`);
    }
  }
  return untyped;
}
