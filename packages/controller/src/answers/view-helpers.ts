import type { ControllerClass } from "@millrace/router";
import type { Flash } from "@millrace/session";
import { ArgumentError, describeValue } from "@millrace/support";
import type { HelperModule, HelperSet, View } from "@millrace/view";
import { type ControllerDefinition, keep } from "../definition/definition.js";
import { Macro } from "../definition/macro.js";
import type { Members, Method } from "../definition/members.js";

export const DELEGATED = [
  ...(["request", "response", "params", "session", "flash", "cookies", "logger"] as const),
  ...(["controllerName", "controllerPath", "actionName"] as const),
];

/** What the class macros add to templates: a module, a member of the controller, or a type of flash. */
interface Addition {
  readonly modules?: readonly object[];
  readonly methods?: readonly string[];
  readonly flashTypes?: readonly string[];
}

function getters(names: readonly string[], read: (controller: object, name: string) => unknown): HelperModule {
  const module = {};
  for (const name of names) {
    Object.defineProperty(module, name, {
      configurable: true,
      get(this: View): unknown {
        return read(this.assigns, name);
      },
    });
  }
  return module;
}

export function declareHelpers(owner: ControllerClass, modules: readonly object[]): void {
  for (const module of modules) {
    if (typeof module === "object" && module !== null) continue;
    throw new ArgumentError(
      `helper takes modules or objects of functions, not ${describeValue(module)}. Use import * as name from "…".`,
    );
  }
  helperSets.declare(owner, { modules });
}

function helperMethod(name: string, members: Members): HelperModule {
  if (members.getter(name)) return getters([name], Reflect.get);
  members.method(name, "helperMethod");
  return {
    [name](this: View, ...args: unknown[]): unknown {
      return Reflect.apply(Reflect.get(this.assigns, name) as Method, this.assigns, args);
    },
  };
}

/** The app's own part of a controller's bare names. */
export function helperAdditionsOf(definition: ControllerDefinition): Required<Addition> {
  const given = helperSets.givenIn(definition);
  return {
    modules: given.flatMap(({ modules = [] }) => modules),
    methods: given.flatMap(({ methods = [] }) => methods),
    flashTypes: given.flatMap(({ flashTypes = [] }) => flashTypes),
  };
}

export function buildHelperSet(definition: ControllerDefinition): HelperSet {
  const { app, members } = definition;
  const { modules, methods, flashTypes } = helperAdditionsOf(definition);
  const framework = [
    getters(DELEGATED, Reflect.get),
    getters(["notice", "alert", ...flashTypes], (controller, type) => (controller as { flash: Flash }).flash.get(type)),
    app.caching.helpers,
  ];
  // Through `controller` a template can reach anything, a forgery token included.
  const own = [getters(["controller"], (controller) => controller), ...modules];
  return app.engine.helperSet([...own, ...methods.map((name) => helperMethod(name, members))], framework);
}

const built = new WeakMap<ControllerDefinition, HelperSet>();

/** All the actions of a controller share one set. */
export const helperSets: Macro<Addition, HelperSet> = new Macro(
  (_, { controller }) => built.get(controller) ?? keep(built, controller, buildHelperSet(controller)),
);
