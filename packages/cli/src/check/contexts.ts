import type { AppParts } from "@millrace/app";
import {
  buildHelperSet,
  Controller,
  type ControllerClass,
  definitionOf,
  helperAdditionsOf,
} from "@millrace/controller";
import { MailerBase, type MailerClass, mailerViewsOf } from "@millrace/mail";
import type { HelperSet, Template } from "@millrace/view";
import { folderOf } from "@millrace/view/analysis";
import type { AppModules } from "./modules.js";

/** A controller or a mailer. */
interface Owner {
  readonly className: string;
  readonly isMailer: boolean;
  /** The folder of its templates. */
  readonly path: string;
  readonly prefixes: readonly string[];
  readonly thisType: string;
  /** Whether `thisType` is the class itself. */
  readonly isExported: boolean;
  readonly viewType: string;
  readonly helpers: HelperSet;
}

/** What a template's `this` and bare names are. */
export interface TemplateContext extends Owner {
  /** False in layouts and shared partials, which any controller may render. */
  readonly isOwned: boolean;
}

const extending =
  <Class>(base: abstract new (...args: never[]) => unknown) =>
  (value: unknown): value is Class =>
    typeof value === "function" && value.prototype instanceof base;

const untyped = (names: readonly string[]): string =>
  `{ ${names.map((name) => `${JSON.stringify(name)}: any;`).join(" ")} }`;

function moduleTypes(own: readonly object[], { environment, services }: AppParts, { types }: AppModules): string[] {
  // A service types its helpers by adding them to View.
  const ofServices = new Set(services.helpers);
  return [...environment.engine.settings.helpers.filter((module) => !ofServices.has(module)), ...own]
    .reverse()
    .map((module) => types.get(module) ?? untyped(Object.getOwnPropertyNames(module)));
}

function controllerOwner(controllerClass: ControllerClass, parts: AppParts, modules: AppModules): Owner {
  const definition = definitionOf(controllerClass, parts.environment);
  const added = helperAdditionsOf(definition);
  const type = modules.types.get(controllerClass);
  const thisType = type === undefined ? 'import("millrace").Controller' : `(${type})["prototype"]`;
  const methods = added.methods.map((name) => `${name}: ${type ? `${thisType}["${name}"]` : "any"};`);
  return {
    className: controllerClass.name,
    isMailer: false,
    path: definition.path,
    prefixes: definition.prefixes,
    thisType,
    isExported: type !== undefined,
    viewType: [
      `{ controller: $This; ${methods.join(" ")} }`,
      ...moduleTypes(added.modules, parts, modules),
      untyped(added.flashTypes),
      'import("millrace").ControllerView',
    ].join(" & "),
    helpers: buildHelperSet(definition),
  };
}

function mailerOwner(mailerClass: MailerClass, parts: AppParts, modules: AppModules): Owner {
  const { prefixes, helpers, helperModules } = mailerViewsOf(mailerClass, parts.environment);
  return {
    className: mailerClass.name,
    isMailer: true,
    path: prefixes[0] ?? "",
    prefixes,
    thisType: `(${modules.types.get(mailerClass)})["prototype"]`,
    isExported: true,
    viewType: [...moduleTypes(helperModules, parts, modules), 'import("millrace/mail").MailerView'].join(" & "),
    helpers,
  };
}

export class Contexts {
  readonly #owners: readonly Owner[];
  readonly #anyController: Owner;
  readonly #anyMailer: Owner | undefined;
  readonly #mailLayouts: ReadonlySet<string>;

  constructor(parts: AppParts, modules: AppModules) {
    const exported = [...modules.types.keys()];
    const routed = parts.environment.routes.table.map(({ endpoint }) =>
      endpoint.kind === "action" ? endpoint.controller : undefined,
    );
    const controllers = [...new Set([...exported, ...routed])]
      .filter(extending<ControllerClass>(Controller))
      .map((each) => controllerOwner(each, parts, modules));
    const mailers = exported
      .filter(extending<MailerClass>(MailerBase))
      .map((each) => mailerOwner(each, parts, modules));
    this.#owners = [...controllers, ...mailers];
    this.#anyController =
      controllers.find(({ path }) => path === "application") ?? controllerOwner(Controller, parts, modules);
    this.#anyMailer = mailers.find(({ path }) => path === "application_mailer") ?? mailers[0];
    this.#mailLayouts = modules.mailLayouts;
  }

  /** The controllers and mailers that may render a shared template of this kind. */
  peersOf({ isMailer, isOwned }: TemplateContext): Owner[] {
    return this.#owners.filter((owner) => owner.isMailer === isMailer || (!isMailer && !isOwned));
  }

  /** The type of the controller or mailer with this class name, which a template may use without importing it. */
  typeNamed(name: string): string | undefined {
    return this.#named(name)?.thisType;
  }

  for({ name }: Template, declaredThis: string | undefined): TemplateContext {
    const folder = folderOf(name);
    const owner =
      this.#named(declaredThis) ??
      this.#owners.find(({ path }) => path === folder && path !== "application" && path !== "application_mailer");
    if (owner) return { ...owner, isOwned: owner.isExported };
    const isForMail = folder === "application_mailer" || this.#mailLayouts.has(name.replace(/^layouts\//, ""));
    return { ...((isForMail && this.#anyMailer) || this.#anyController), isOwned: false };
  }

  #named(name: string | undefined): Owner | undefined {
    return this.#owners.find(({ className }) => className === name);
  }
}
