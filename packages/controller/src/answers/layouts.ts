import type { ControllerClass } from "@millrace/router";
import { controllerPathOf } from "@millrace/router";
import { ArgumentError, describeValue } from "@millrace/support";
import type { Lookup } from "@millrace/view";
import type { ActionDefinition } from "../definition/definition.js";
import { compileFilter, type Filter, type FilterOptions, toFilter } from "../definition/filters.js";
import { Macro } from "../definition/macro.js";
import type { ActionContext } from "../request/action-context.js";

/** A name, `false` for no layout, or nothing for the layout that is named after the controller. */
type LayoutName = string | false | null | undefined;

/** A layout's name, `false` for none, or a function of the controller that gives either. */
export type LayoutChoice<C = object> = LayoutName | ((controller: C) => LayoutName);

interface DeclaredLayout {
  readonly owner: ControllerClass;
  readonly choice: LayoutChoice;
  readonly filter: Filter;
}

/** Gives a layout, `false` for none, or nothing to leave the choice to the next rule. */
export type LayoutRule = (controller: object, format: string, lookup: Lookup) => LayoutName;

function checkedName(name: unknown): LayoutName {
  if (typeof name === "string" || name === false || name === null || name === undefined) return name;
  throw new ArgumentError(
    `A layout must be a name, false, or a function that gives one of those without waiting, not ${describeValue(name)}.`,
  );
}

export function nameOf(choice: LayoutChoice, controller: object): LayoutName {
  return checkedName(typeof choice === "function" ? choice(controller) : choice);
}

export function declareLayout(
  owner: ControllerClass,
  choice: LayoutChoice<never>,
  options: FilterOptions<never>,
): void {
  if (typeof choice !== "function") checkedName(choice);
  const filter = toFilter(options, "layout");
  layouts.declare(owner, { owner, choice: choice as LayoutChoice, filter }, filter);
}

function declaredRule({ choice, filter }: DeclaredLayout, action: ActionDefinition): LayoutRule[] {
  const test = compileFilter(filter, action);
  if (test === false) return [];
  return [(controller) => (test === true || test(controller) ? nameOf(choice, controller) : undefined)];
}

function conventionalRule(ancestor: ControllerClass): LayoutRule {
  const name = `layouts/${controllerPathOf(ancestor)}`;
  return (_, format, lookup) => (lookup.only(format).find(name, false) ? name : undefined);
}

/** A declaration, even an inherited one, comes before the layouts named after the classes that it covers. */
const layouts = new Macro<DeclaredLayout, LayoutRule[]>((given, action) => {
  const rules: LayoutRule[] = [];
  let covered: LayoutRule[] = [];
  for (const ancestor of action.controller.lineage.slice(0, -1)) {
    covered.push(conventionalRule(ancestor));
    const declared = given.findLast(({ owner }) => owner === ancestor);
    if (declared === undefined) continue;
    rules.push(...declaredRule(declared, action), ...covered);
    covered = [];
  }
  return [...rules, ...covered];
});

export function defaultLayout(
  { actionDefinition, controller }: ActionContext,
  format: string,
  lookup: Lookup,
): string | false {
  for (const rule of layouts.for(actionDefinition)) {
    const name = rule(controller, format, lookup);
    if (name !== undefined && name !== null) return name;
  }
  return false;
}
