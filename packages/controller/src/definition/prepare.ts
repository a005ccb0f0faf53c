import type { ControllerClass } from "@millrace/router";
import { describeValue, didYouMean } from "@millrace/support";
import type { AppParts } from "../app-parts.js";
import { ControllerDefinitionError } from "../errors.js";
import { definitionOf, keep } from "./definition.js";
import { macroCallsOf } from "./macro.js";

function checkActionNames(owner: ControllerClass, known: ReadonlySet<string>): void {
  for (const { macro, only = [], except } of macroCallsOf(owner).flatMap(({ filter }) => filter ?? [])) {
    const unknown = [...only, ...except].find((name) => !known.has(name));
    if (unknown === undefined) continue;
    throw new ControllerDefinitionError(
      `${macro} in ${owner.name} names the action ${describeValue(unknown)}, which neither it nor a routed ` +
        `subclass has.${didYouMean(unknown, known) || " Add the action, or take the name out."}`,
    );
  }
}

/** Compiles every routed action at boot, and refuses any name in a macro that means nothing. */
export function prepareControllers(app: AppParts): void {
  /** For each class, the methods and routed actions of every routed controller that descends from it. */
  const names = new Map<ControllerClass, Set<string>>();
  for (const { endpoint } of app.routes.table) {
    if (endpoint.kind !== "action") continue;
    const definition = definitionOf(endpoint.controller, app);
    for (const owner of definition.lineage) {
      for (const { macro } of macroCallsOf(owner)) macro.for(definition.action(endpoint.action));
      const known = names.get(owner) ?? keep(names, owner, new Set<string>());
      for (const name of [endpoint.action, ...definition.members.appNames]) known.add(name);
    }
  }
  for (const [owner, known] of names) checkActionNames(owner, known);
}
