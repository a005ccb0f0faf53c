import type { CallExpression, Node } from "oxc-parser";
import { callOf, enclosingFunction, isInStatementList, outermost, parentOf, stringValue } from "./ast.js";
import { isChoice, isMarker, isPrinted } from "./markers.js";
import type { ParsedTemplate } from "./parse.js";
import type { Name } from "./scopes.js";

/**
 * How much a reader must know: every write (`print`), only whether there is content (`presence`),
 * both (`choice`, as in `yield("x") || y`), or the finished text (`value`).
 */
export type SlotUse = "print" | "presence" | "choice" | "value";

export interface SlotWait {
  readonly use: SlotUse;
  /** `undefined` when the name is computed. */
  readonly name: string | undefined;
}

/** Where the compiler must insert a wait that the author did not write. */
export interface Waits {
  /** By the argument that names the slot. */
  readonly atArgument: ReadonlyMap<Node, SlotUse>;
  /** A plain callback cannot wait, so the statement around it does. */
  readonly beforeStatement: ReadonlyMap<Node, readonly SlotWait[]>;
  /** Statements that flush, after which the layout may have to catch up. */
  readonly afterStatement: ReadonlySet<Node>;
  /** Whether the template's own function waits anywhere. */
  readonly isAsync: boolean;
}

/** A slot that is only printed becomes a pending part, and needs no wait. */
export function printsSlot(callee: Name, call: CallExpression): boolean {
  if (callee.name === "yield") return isPrinted(call, call.arguments.length !== 1);
  const isRead =
    callee.name === "contentFor" && call.arguments.length === 1 && stringValue(call.arguments[0]) !== undefined;
  return isRead && isMarker(parentOf(outermost(call)));
}

function slotUseOf(callee: Name, call: CallExpression): SlotUse | undefined {
  if (call.arguments.length !== 1 || call.arguments[0]?.type === "SpreadElement" || printsSlot(callee, call))
    return undefined;
  if (callee.name === "hasContentFor") return "presence";
  if (callee.name !== "yield" && callee.name !== "contentFor") return undefined;
  return isChoice(call) || isPrinted(call, false) ? "choice" : "value";
}

function statementThatCanWait(start: Node): Node {
  let node = start;
  while (!isInStatementList(node) || !enclosingFunction(node)?.async) node = parentOf(node)!;
  return node;
}

function flushStatementOf(callee: Name, call: CallExpression): Node | undefined {
  if (callee.name !== "flush" && callee.name !== "push") return undefined;
  const user = parentOf(call);
  const statement = isMarker(user) || user?.type === "AwaitExpression" ? parentOf(user) : user;
  return statement?.type === "ExpressionStatement" && isInStatementList(statement) ? statement : undefined;
}

export const isAwait = (node: Node): boolean =>
  node.type === "AwaitExpression" || (node.type === "ForOfStatement" && node.await);

export function findWaits({ freeNames, nodes, root }: ParsedTemplate, isPartial: boolean): Waits {
  const atArgument = new Map<Node, SlotUse>();
  const beforeStatement = new Map<Node, SlotWait[]>();
  const afterStatement = new Set<Node>();
  for (const callee of freeNames) {
    const call = callOf(callee);
    if (call === undefined) continue;
    const fn = enclosingFunction(call);
    const flushing = !isPartial && fn === root ? flushStatementOf(callee, call) : undefined;
    if (flushing) afterStatement.add(flushing);
    const use = slotUseOf(callee, call);
    if (use && fn?.async) atArgument.set(call.arguments[0]!, use);
    else if (use) {
      const statement = statementThatCanWait(call);
      beforeStatement.set(statement, [
        ...(beforeStatement.get(statement) ?? []),
        { use, name: stringValue(call.arguments[0]) },
      ]);
    }
  }
  const waiting = [...nodes.filter(isAwait), ...atArgument.keys(), ...beforeStatement.keys(), ...afterStatement];
  return {
    atArgument,
    beforeStatement,
    afterStatement,
    isAsync: waiting.some((node) => enclosingFunction(node) === root),
  };
}
