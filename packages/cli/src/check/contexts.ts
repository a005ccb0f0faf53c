import type { AppParts } from "@millrace/app";
import { Controller, type ControllerClass, planFor } from "@millrace/controller";
import type { HelperSet, Template } from "@millrace/view";
import { folderOf } from "@millrace/view/analysis";
import type { AppModules } from "./modules.js";

type Plan = ReturnType<typeof planFor>;

/** What a template's `this` and bare names are. */
export interface TemplateContext {
  readonly thisType: string;
  /** False in layouts and shared partials, which any controller may render. */
  readonly isOwned: boolean;
  readonly viewType: string;
  readonly helpers: HelperSet;
  readonly prefixes: readonly string[];
}

const isController = (value: unknown): value is ControllerClass =>
  typeof value === "function" && value.prototype instanceof Controller;

const untyped = (names: readonly string[]): string =>
  `{ ${names.map((name) => `${JSON.stringify(name)}: any;`).join(" ")} }`;

export class Contexts {
  /** The helpers of every controller, any of which a shared template may be given. */
  readonly allHelperNames: ReadonlySet<string>;
  readonly allPrefixes: readonly string[];
  readonly #plans: readonly Plan[];
  readonly #fallback: Plan;
  readonly #types: AppModules["types"];
  readonly #appHelpers: readonly object[];

  constructor({ environment }: AppParts, { types }: AppModules) {
    const routed = environment.routes.table.map(({ endpoint }) =>
      endpoint.kind === "action" ? endpoint.controller : undefined,
    );
    this.#plans = [...new Set([...types.keys(), ...routed])]
      .filter(isController)
      .map((each) => planFor(each, environment));
    this.#fallback = this.#plans.find(({ path }) => path === "application") ?? planFor(Controller, environment);
    this.#types = types;
    this.#appHelpers = environment.engine.settings.helpers;
    this.allHelperNames = new Set(this.#plans.flatMap(({ helpers }) => helpers.names));
    this.allPrefixes = [...new Set(this.#plans.flatMap(({ prefixes }) => prefixes))];
  }

  /** The type of the controller with this class name, which a template may use without importing it. */
  typeNamed(name: string): string | undefined {
    const plan = this.#planNamed(name);
    return plan && this.#instanceType(plan);
  }

  for(template: Template, declaredThis: string | undefined): TemplateContext {
    const folder = folderOf(template.name);
    const owner =
      this.#planNamed(declaredThis) ?? this.#plans.find(({ path }) => path === folder && path !== "application");
    const plan = owner ?? this.#fallback;
    const { helpers, helperMethods, flashTypes } = plan.declarations;
    const thisType = this.#instanceType(plan);
    const isKnown = this.#types.has(plan.controllerClass);
    const methods = helperMethods.map((name) => `${name}: ${isKnown ? `${thisType}["${name}"]` : "any"};`);
    const modules = [...this.#appHelpers, ...helpers]
      .reverse()
      .map((module) => this.#types.get(module) ?? untyped(Object.getOwnPropertyNames(module)));
    const builtIn = [untyped(flashTypes.slice(2)), 'import("millrace").ControllerView'];
    return {
      thisType,
      isOwned: owner !== undefined && isKnown,
      viewType: [`{ controller: $This; ${methods.join(" ")} }`, ...modules, ...builtIn].join(" & "),
      helpers: plan.helpers,
      prefixes: plan.prefixes,
    };
  }

  #planNamed(name: string | undefined): Plan | undefined {
    return this.#plans.find(({ controllerClass }) => controllerClass.name === name);
  }

  #instanceType({ controllerClass }: Plan): string {
    const type = this.#types.get(controllerClass);
    return type === undefined ? 'import("millrace").Controller' : `(${type})["prototype"]`;
  }
}
