import { controllerPathOf } from "@millrace/router";
import { ArgumentError, describeValue } from "@millrace/support";
import type { Lookup } from "@millrace/view";
import { compileFilter, type Filter, type FilterOptions, toFilter } from "../chain/filters.js";
import type { Controller, ControllerClass } from "../controller.js";
import { type Declarations, declare } from "../declarations.js";
import type { Members } from "../members.js";

/** A name, `false` for no layout, or nothing for the layout that is named after the controller. */
type LayoutName = string | false | null | undefined;

export type LayoutChoice<C = Controller> = LayoutName | ((controller: C) => LayoutName);

export interface DeclaredLayout {
  readonly choice: LayoutChoice;
  readonly filter: Filter;
}

/** Gives a layout, `false` for none, or nothing to leave the choice to the next rule. */
export type LayoutRule = (controller: Controller, format: string, lookup: Lookup) => LayoutName;

function checkedName(name: unknown): LayoutName {
  if (typeof name === "string" || name === false || name === null || name === undefined) return name;
  throw new ArgumentError(
    `A layout must be a name, false, or a function that gives one of those without waiting, not ${describeValue(name)}.`,
  );
}

export function nameOf(choice: LayoutChoice, controller: Controller): LayoutName {
  return checkedName(typeof choice === "function" ? choice(controller) : choice);
}

export function declareLayout(
  owner: ControllerClass,
  choice: LayoutChoice<never>,
  options: FilterOptions<never>,
): void {
  if (typeof choice !== "function") checkedName(choice);
  const filter = toFilter(options, "layout");
  declare(owner, ({ layouts }) => void layouts.set(owner, { choice: choice as LayoutChoice, filter }), filter);
}

function declaredRule({ choice, filter }: DeclaredLayout, action: string, members: Members): LayoutRule[] {
  const test = compileFilter(filter, action, members);
  if (test === false) return [];
  return [(controller) => (test === true || test(controller) ? nameOf(choice, controller) : undefined)];
}

function conventionalRule(ancestor: ControllerClass): LayoutRule {
  const name = `layouts/${controllerPathOf(ancestor)}`;
  return (_, format, lookup) => (lookup.only(format).find(name, false) ? name : undefined);
}

/** A declaration, even an inherited one, comes before the layouts named after the classes that it covers. */
export function compileLayouts(
  ancestors: readonly ControllerClass[],
  { layouts }: Declarations,
  action: string,
  members: Members,
): LayoutRule[] {
  const rules: LayoutRule[] = [];
  let covered: LayoutRule[] = [];
  for (const ancestor of ancestors) {
    covered.push(conventionalRule(ancestor));
    const declared = layouts.get(ancestor);
    if (declared === undefined) continue;
    rules.push(...declaredRule(declared, action, members), ...covered);
    covered = [];
  }
  return [...rules, ...covered];
}

export function defaultLayout(
  rules: readonly LayoutRule[],
  controller: Controller,
  format: string,
  lookup: Lookup,
): string | false {
  for (const rule of rules) {
    const name = rule(controller, format, lookup);
    if (name !== undefined && name !== null) return name;
  }
  return false;
}
