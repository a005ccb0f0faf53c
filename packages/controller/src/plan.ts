import { controllerPathOf } from "@millrace/router";
import { describeValue, didYouMean } from "@millrace/support";
import type { HelperSet } from "@millrace/view";
import { compileSteps, type Step } from "./chain/callbacks.js";
import { compileFilter, type Test } from "./chain/filters.js";
import { compileRescues, type Rescue } from "./chain/rescue.js";
import type { Controller, ControllerClass } from "./controller.js";
import { type Declarations, declarationsOf, lineageOf, ownFiltersOf } from "./declarations.js";
import type { ControllerEnvironment } from "./environment.js";
import { ControllerDefinitionError } from "./errors.js";
import { Members, type Method } from "./members.js";
import { compileLayouts, type LayoutRule } from "./rendering/layouts.js";
import { buildHelperSet } from "./rendering/view-helpers.js";

/** All that is the same for every request to one action. */
export interface ActionPlan {
  readonly name: string;
  /** Missing when the action is only a template. */
  readonly method: Method | undefined;
  readonly steps: readonly Step[];
  readonly streamingSteps: readonly Step[];
  readonly streams: Test;
  readonly layouts: readonly LayoutRule[];
}

/** All that is the same for every request to one controller of one app. */
export class ControllerPlan {
  readonly controllerClass: ControllerClass;
  /** Such as `admin/posts`. */
  readonly path: string;
  /** Such as `posts`. */
  readonly name: string;
  /** The folders of its views: its own, then its ancestors'. */
  readonly prefixes: readonly string[];
  readonly members: Members;
  readonly declarations: Declarations;
  readonly rescues: readonly Rescue[];
  readonly helpers: HelperSet;
  readonly streamingErrorHandlers: readonly ((controller: Controller, error: Error) => unknown)[];
  readonly #ancestors: readonly ControllerClass[];
  readonly #actions = new Map<string, ActionPlan>();

  constructor(controllerClass: ControllerClass, environment: ControllerEnvironment) {
    const lineage = lineageOf(controllerClass);
    this.controllerClass = controllerClass;
    this.#ancestors = lineage.slice(0, -1);
    this.prefixes = this.#ancestors.map(controllerPathOf).filter((path) => path !== "");
    this.path = this.prefixes[0] ?? "application";
    this.name = this.path.slice(this.path.lastIndexOf("/") + 1);
    this.members = new Members(lineage);
    this.declarations = declarationsOf(lineage);
    this.rescues = compileRescues(this.declarations.rescues, this.members);
    this.streamingErrorHandlers = this.declarations.streamingErrorHandlers.map((handler) =>
      this.members.callable(handler, "onStreamingError"),
    );
    this.helpers = buildHelperSet(this.declarations, this.members, environment);
  }

  action(name: string): ActionPlan {
    let plan = this.#actions.get(name);
    if (plan === undefined) {
      plan = this.#compile(name);
      this.#actions.set(name, plan);
    }
    return plan;
  }

  #compile(name: string): ActionPlan {
    const { members, declarations } = this;
    const steps = compileSteps(declarations.callbacks, name, members);
    const rules = declarations.streams.map(({ isOn, filter }) => ({
      isOn,
      test: compileFilter(filter, name, members),
    }));
    return {
      name,
      method: members.action(name),
      // Caches come last, so that no hit can skip a before action.
      steps: [
        ...steps.filter(({ kind }) => kind !== "streaming" && kind !== "wrapper"),
        ...steps.filter(({ kind }) => kind === "wrapper"),
      ],
      streamingSteps: steps.filter(({ kind }) => kind === "streaming"),
      streams: (controller) =>
        rules.findLast(({ test }) => (typeof test === "boolean" ? test : test(controller)))?.isOn ?? false,
      layouts: compileLayouts(this.#ancestors, declarations, name, members),
    };
  }
}

const plans = new WeakMap<ControllerEnvironment, Map<ControllerClass, ControllerPlan>>();

export function planFor(controllerClass: ControllerClass, environment: ControllerEnvironment): ControllerPlan {
  let ofApp = plans.get(environment);
  if (ofApp === undefined) {
    ofApp = new Map();
    plans.set(environment, ofApp);
  }
  let plan = ofApp.get(controllerClass);
  if (plan === undefined) {
    plan = new ControllerPlan(controllerClass, environment);
    ofApp.set(controllerClass, plan);
  }
  return plan;
}

const actionNames = new WeakMap<ControllerEnvironment, Map<object, Set<string>>>();

/** For each class, the methods and routed actions of every routed controller that descends from it. */
function actionNamesIn(environment: ControllerEnvironment): Map<object, Set<string>> {
  const known = actionNames.get(environment);
  if (known) return known;
  const byClass = new Map<object, Set<string>>();
  const seen = new Set<object>();
  for (const { endpoint } of environment.routes.table) {
    if (endpoint.kind !== "action") continue;
    const lineage = lineageOf(endpoint.controller as ControllerClass);
    const names = seen.has(endpoint.controller) ? [] : new Members(lineage).appNames;
    seen.add(endpoint.controller);
    for (const ancestor of lineage) {
      const set = byClass.get(ancestor) ?? new Set();
      byClass.set(ancestor, set.add(endpoint.action));
      for (const name of names) set.add(name);
    }
  }
  actionNames.set(environment, byClass);
  return byClass;
}

function checkActionNames(owner: ControllerClass, known: ReadonlySet<string>): void {
  for (const { macro, only = [], except } of ownFiltersOf(owner)) {
    const unknown = [...only, ...except].find((name) => !known.has(name));
    if (unknown === undefined) continue;
    throw new ControllerDefinitionError(
      `${macro} in ${owner.name} names the action ${describeValue(unknown)}, which neither it nor a routed ` +
        `subclass has.${didYouMean(unknown, known) || " Add the action, or take the name out."}`,
    );
  }
}

/** Compiles a controller's actions at boot, and refuses any name in its macros that means nothing. */
export function prepareController(
  controllerClass: ControllerClass,
  actions: Iterable<string>,
  environment: ControllerEnvironment,
): void {
  const plan = planFor(controllerClass, environment);
  for (const action of actions) plan.action(action);
  for (const owner of lineageOf(controllerClass)) {
    checkActionNames(owner, actionNamesIn(environment).get(owner) ?? plan.members.appNames);
  }
}
