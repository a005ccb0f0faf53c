import type { AppParts } from "@millrace/app";
import {
  buildHelperSet,
  Controller,
  type ControllerClass,
  type ControllerDefinition,
  definitionOf,
  helperAdditionsOf,
} from "@millrace/controller";
import type { HelperSet, Template } from "@millrace/view";
import { folderOf } from "@millrace/view/analysis";
import type { AppModules } from "./modules.js";

interface KnownController extends Pick<ControllerDefinition, "path" | "prefixes"> {
  readonly controllerClass: ControllerClass;
  readonly helpers: HelperSet;
  readonly additions: ReturnType<typeof helperAdditionsOf>;
}

function know(controllerClass: ControllerClass, { environment }: AppParts): KnownController {
  const definition = definitionOf(controllerClass, environment);
  const { path, prefixes } = definition;
  return {
    controllerClass,
    path,
    prefixes,
    helpers: buildHelperSet(definition),
    additions: helperAdditionsOf(definition),
  };
}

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
  readonly #controllers: readonly KnownController[];
  readonly #fallback: KnownController;
  readonly #types: AppModules["types"];
  readonly #appHelpers: readonly object[];

  constructor(parts: AppParts, { types }: AppModules) {
    const { environment } = parts;
    const routed = environment.routes.table.map(({ endpoint }) =>
      endpoint.kind === "action" ? endpoint.controller : undefined,
    );
    this.#controllers = [...new Set([...types.keys(), ...routed])]
      .filter(isController)
      .map((each) => know(each, parts));
    this.#fallback = this.#controllers.find(({ path }) => path === "application") ?? know(Controller, parts);
    this.#types = types;
    this.#appHelpers = environment.engine.settings.helpers;
    this.allHelperNames = new Set(this.#controllers.flatMap(({ helpers }) => helpers.names));
    this.allPrefixes = [...new Set(this.#controllers.flatMap(({ prefixes }) => prefixes))];
  }

  /** The type of the controller with this class name, which a template may use without importing it. */
  typeNamed(name: string): string | undefined {
    const known = this.#named(name);
    return known && this.#instanceType(known);
  }

  for(template: Template, declaredThis: string | undefined): TemplateContext {
    const folder = folderOf(template.name);
    const owner =
      this.#named(declaredThis) ?? this.#controllers.find(({ path }) => path === folder && path !== "application");
    const known = owner ?? this.#fallback;
    const { modules: helpers, methods: helperMethods, flashTypes } = known.additions;
    const thisType = this.#instanceType(known);
    const isKnown = this.#types.has(known.controllerClass);
    const methods = helperMethods.map((name) => `${name}: ${isKnown ? `${thisType}["${name}"]` : "any"};`);
    const modules = [...this.#appHelpers, ...helpers]
      .reverse()
      .map((module) => this.#types.get(module) ?? untyped(Object.getOwnPropertyNames(module)));
    const builtIn = [untyped(flashTypes), 'import("millrace").ControllerView'];
    return {
      thisType,
      isOwned: owner !== undefined && isKnown,
      viewType: [`{ controller: $This; ${methods.join(" ")} }`, ...modules, ...builtIn].join(" & "),
      helpers: known.helpers,
      prefixes: known.prefixes,
    };
  }

  #named(name: string | undefined): KnownController | undefined {
    return this.#controllers.find(({ controllerClass }) => controllerClass.name === name);
  }

  #instanceType({ controllerClass }: KnownController): string {
    const type = this.#types.get(controllerClass);
    return type === undefined ? 'import("millrace").Controller' : `(${type})["prototype"]`;
  }
}
