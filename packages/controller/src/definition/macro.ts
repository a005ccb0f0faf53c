import type { ControllerClass } from "@millrace/router";
import { ControllerDefinitionError } from "../errors.js";
import type { ActionDefinition, ControllerDefinition } from "./definition.js";
import type { Filter } from "./filters.js";

interface MacroCall {
  readonly macro: Macro<unknown, object>;
  readonly given: unknown;
  readonly filter: Filter | undefined;
}

const ownCalls = new WeakMap<ControllerClass, MacroCall[]>();
const inUse = new WeakSet<ControllerClass>();
let slotCount = 0;

/** The macros that a class's own body called. Once they have been read, it can call no more. */
export function macroCallsOf(owner: ControllerClass): readonly MacroCall[] {
  inUse.add(owner);
  return ownCalls.get(owner) ?? [];
}

/**
 * Where a feature keeps what a class macro was given. A subclass sees its ancestors' calls and never changes them.
 * `compile` runs once for each action, at boot, so that is where the names of methods are checked.
 */
export class Macro<Given, Compiled extends object> {
  readonly #slot = slotCount++;
  readonly #compile: (given: never[], action: ActionDefinition) => Compiled;

  constructor(compile: (given: Given[], action: ActionDefinition) => Compiled) {
    this.#compile = compile;
  }

  declare(owner: ControllerClass, given: Given, filter?: Filter): void {
    if (inUse.has(owner)) {
      throw new ControllerDefinitionError(
        `A class macro was called on ${owner.name} after an app began to use that class, so it would have no effect. ` +
          "Call macros in the class's static block.",
      );
    }
    ownCalls.set(owner, [...(ownCalls.get(owner) ?? []), { macro: this, given, filter }]);
  }

  /** What the controller and its ancestors gave, the furthest ancestor first. */
  givenIn({ lineage }: ControllerDefinition): Given[] {
    const calls = lineage.toReversed().flatMap(macroCallsOf);
    return calls.filter(({ macro }) => macro === this).map(({ given }) => given as Given);
  }

  for(action: ActionDefinition): Compiled {
    action.compiled[this.#slot] ??= this.#compile(this.givenIn(action.controller) as never[], action);
    return action.compiled[this.#slot] as Compiled;
  }
}
