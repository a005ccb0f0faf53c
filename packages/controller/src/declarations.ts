import type { DeclaredCallback } from "./chain/callbacks.js";
import type { Filter } from "./chain/filters.js";
import type { DeclaredRescue } from "./chain/rescue.js";
import type { Controller, ControllerClass } from "./controller.js";
import { ControllerDefinitionError } from "./errors.js";
import type { DeclaredLayout } from "./rendering/layouts.js";
import type { StreamingErrorHandler, StreamingErrorRenderer } from "./streaming/macros.js";

/** What the class macros of a controller and its ancestors add up to. */
export class Declarations {
  callbacks: DeclaredCallback[] = [];
  readonly rescues: DeclaredRescue[] = [];
  readonly layouts = new Map<ControllerClass, DeclaredLayout>();
  readonly helpers: object[] = [];
  readonly helperMethods: string[] = [];
  readonly flashTypes: string[] = ["notice", "alert"];
  readonly etaggers: ((controller: Controller) => unknown)[] = [];
  readonly streams: { readonly isOn: boolean; readonly filter: Filter }[] = [];
  readonly streamingErrorHandlers: StreamingErrorHandler<never>[] = [];
  streamingErrorRenderer: StreamingErrorRenderer<never> | undefined;
}

interface Macro {
  readonly apply: (declarations: Declarations) => void;
  readonly filter: Filter | undefined;
}

const ownMacros = new WeakMap<ControllerClass, Macro[]>();
const inUse = new WeakSet<ControllerClass>();

/** Records a macro's effect. Effects are replayed for each subclass, so a subclass never changes its parent. */
export function declare(owner: ControllerClass, apply: Macro["apply"], filter?: Filter): void {
  if (inUse.has(owner)) {
    throw new ControllerDefinitionError(
      `A class macro was called on ${owner.name} after an app began to use that class, so it would have no effect. ` +
        "Call macros in the class's static block.",
    );
  }
  ownMacros.set(owner, [...(ownMacros.get(owner) ?? []), { apply, filter }]);
}

/** The class and its ancestors, nearest first, ending with `Controller`. */
export function lineageOf(controllerClass: ControllerClass): ControllerClass[] {
  const lineage: ControllerClass[] = [];
  for (let each = controllerClass; each !== Function.prototype; each = Object.getPrototypeOf(each)) lineage.push(each);
  return lineage;
}

export function declarationsOf(lineage: readonly ControllerClass[]): Declarations {
  const declarations = new Declarations();
  for (const owner of lineage.toReversed()) {
    inUse.add(owner);
    for (const { apply } of ownMacros.get(owner) ?? []) apply(declarations);
  }
  return declarations;
}

export function ownFiltersOf(owner: ControllerClass): Filter[] {
  return (ownMacros.get(owner) ?? []).flatMap(({ filter }) => filter ?? []);
}
