import { didYouMean } from "@millrace/support";
import { callOf, HOLE, isAssignmentTarget, type Name, outermost, parentOf } from "@millrace/view/analysis";
import type { Checking } from "./checking.js";
import { FEATURES } from "./output.js";
import { itemNameOf } from "./surroundings.js";

const LEFT_ALONE = new Set(["undefined", "arguments", "this", "$$text", "$$print", "$$raw", HOLE]);

/** What the bare names of a template turned out to be. */
export interface Meanings {
  /** Those that can have no better type than `any`, with their uses. */
  readonly untyped: ReadonlyMap<string, readonly Name[]>;
  /** The uses of helpers. */
  readonly helpers: readonly Name[];
}

const isCalled = (node: Name): boolean =>
  callOf(node) !== undefined || parentOf(node)?.type === "TaggedTemplateExpression";

export function isShorthand(node: Name): boolean {
  const parent = parentOf(node);
  return parent?.type === "Property" && parent.shorthand;
}

function isTestedOrSet(node: Name): boolean {
  const user = parentOf(outermost(node));
  return isAssignmentTarget(node) || (user?.type === "UnaryExpression" && user.operator === "typeof");
}

/** Whether a template without declarations may well be given a local of this name. */
function mayBeLocal({ context, draft, listing, usage }: Checking, name: string, uses: readonly Name[]): boolean {
  if (draft.directives.locals && !draft.directives.locals.allowsOthers) return false;
  const isMethod = context.helpers[name] === true;
  if (usage.locals.has(name) && !(isMethod && uses.every(isCalled))) return true;
  if (name === itemNameOf(listing.name)) return !uses.every(isCalled);
  if (Object.hasOwn(context.helpers, name)) return isMethod && !uses.some(isCalled);
  return !(name in globalThis) && !uses.some(isCalled);
}

/** Puts `prefix` before a name, or with `keepsName` false, in its place. */
function rewrite({ edits, output }: Checking, node: Name, prefix: string, keepsName: boolean): void {
  const range = edits.rangeOf(node);
  const key = (): void => {
    if (!isShorthand(node)) return;
    output.copy(range);
    output.scaffold(": ");
  };
  const text = `${isShorthand(node) ? `${node.name}: ` : ""}${prefix}${keepsName ? node.name : ""}`;
  edits.redefine(node, text, key, prefix, () => {
    if (keepsName && isShorthand(node)) output.project(range, FEATURES.hover | FEATURES.definition);
    else if (keepsName) output.copy(range);
  });
}

/** Makes each bare name mean what it will when the template runs. */
export function resolveNames(checking: Checking): Meanings {
  const { context, draft, isShared, report, surroundings } = checking;
  const declared = draft.directives.locals?.names ?? new Set<string>();
  const usesByName = new Map<string, Name[]>();
  for (const node of draft.freeNames) {
    if (!usesByName.has(node.name)) usesByName.set(node.name, []);
    usesByName.get(node.name)!.push(node);
  }
  const untyped = new Map<string, Name[]>();
  const helpers: Name[][] = [];
  for (const [name, uses] of usesByName) {
    if (declared.has(name) || LEFT_ALONE.has(name)) continue;
    if (name === "yield")
      for (const node of uses) rewrite(checking, node, callOf(node) ? "$app.slot" : "$app.slot()", false);
    else if (name === "localAssigns") for (const node of uses) rewrite(checking, node, "$locals", false);
    else if (uses.some(isAssignmentTarget) || mayBeLocal(checking, name, uses)) untyped.set(name, uses);
    else if (Object.hasOwn(context.helpers, name)) helpers.push(uses);
    else if (!(name in globalThis)) {
      untyped.set(name, uses);
      const isPeersHelper = isShared && surroundings.peersOf(context).some((peer) => Object.hasOwn(peer.helpers, name));
      if (isPeersHelper || uses.some(isTestedOrSet)) continue;
      const hint = didYouMean(name, [...declared, ...Object.keys(context.helpers)]);
      for (const node of uses) report(node, `"${name}" is not a local, a helper or a global.${hint}`);
    }
  }
  for (const node of helpers.flat()) rewrite(checking, node, "$view.", true);
  return { untyped, helpers: helpers.flat() };
}
