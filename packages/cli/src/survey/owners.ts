import type { AppParts } from "@millrace/app";
import {
  buildHelperSet,
  Controller,
  type ControllerClass,
  definitionOf,
  helperAdditionsOf,
} from "@millrace/controller";
import { MailerBase, type MailerClass, mailerViewsOf } from "@millrace/mail";
import type { HelperSet } from "@millrace/view";
import type { HelperNames, Owner, Survey } from "./facts.js";
import type { ValueTypes } from "./modules.js";

interface LiveOwner extends Omit<Owner, "helperSet"> {
  /** Owners that have the same helpers have the same key. */
  readonly helpersKey: string;
  helpers(): HelperSet;
}

const extending =
  <Class>(base: abstract new (...args: never[]) => unknown) =>
  (value: unknown): value is Class =>
    typeof value === "function" && value.prototype instanceof base;

const members = (names: readonly string[], typeOf: (key: string) => string = () => "any"): string =>
  `{ ${[...new Set(names)].map((name) => `${JSON.stringify(name)}: ${typeOf(JSON.stringify(name))};`).join(" ")} }`;

function moduleTypes(own: readonly object[], { environment, services }: AppParts, types: ValueTypes): string[] {
  // A service types its helpers by adding them to View.
  const ofServices = new Set(services.helpers);
  return [...environment.engine.settings.helpers.filter((module) => !ofServices.has(module)), ...own]
    .reverse()
    .map((module) => types.get(module) ?? members(Object.getOwnPropertyNames(module)));
}

function controllerOwner(controllerClass: ControllerClass, parts: AppParts, types: ValueTypes): LiveOwner {
  const definition = definitionOf(controllerClass, parts.environment);
  const { modules, methods, flashTypes } = helperAdditionsOf(definition);
  const type = types.get(controllerClass);
  const thisType = type === undefined ? 'import("millrace").Controller' : `(${type})["prototype"]`;
  return {
    className: controllerClass.name,
    isMailer: false,
    path: definition.path,
    prefixes: definition.prefixes,
    thisType,
    isExported: type !== undefined,
    viewTypes: [
      `{ controller: ${thisType} }`,
      members(methods, (key) => (type ? `${thisType}[${key}]` : "any")),
      ...moduleTypes(modules, parts, types),
      members(flashTypes),
      'import("millrace").ControllerView',
    ],
    helperMethods: type ? methods : [],
    helpersKey: JSON.stringify([modules.map((module) => Object.getOwnPropertyNames(module)), methods, flashTypes]),
    helpers: () => buildHelperSet(definition),
  };
}

function mailerOwner(mailerClass: MailerClass, parts: AppParts, types: ValueTypes): LiveOwner {
  const { prefixes, helpers, helperModules } = mailerViewsOf(mailerClass, parts.environment);
  return {
    className: mailerClass.name,
    isMailer: true,
    path: prefixes[0] ?? "",
    prefixes,
    thisType: `(${types.get(mailerClass)})["prototype"]`,
    isExported: true,
    viewTypes: [...moduleTypes(helperModules, parts, types), 'import("millrace/mail").MailerView'],
    helperMethods: [],
    helpersKey: types.get(mailerClass)!,
    helpers: () => helpers,
  };
}

export function surveyOwners(
  parts: AppParts,
  types: ValueTypes,
): Pick<Survey, "owners" | "anyController" | "helperSets"> {
  // Most controllers have the same helpers, of which there may be thousands.
  const keys: string[] = [];
  const helperSets: HelperNames[] = [];
  const settled = ({ helpers, helpersKey, ...owner }: LiveOwner): Owner => {
    if (!keys.includes(helpersKey)) {
      const set = helpers();
      keys.push(helpersKey);
      helperSets.push(Object.fromEntries(set.names.map((name) => [name, set.isMethod(name)])));
    }
    return { ...owner, helperSet: keys.indexOf(helpersKey) };
  };
  const routed = parts.environment.routes.table.map(({ endpoint }) =>
    endpoint.kind === "action" ? endpoint.controller : undefined,
  );
  const values = [...new Set([...types.keys(), ...routed])];
  const owners = [
    ...values
      .filter(extending<ControllerClass>(Controller))
      .map((each) => settled(controllerOwner(each, parts, types))),
    ...values.filter(extending<MailerClass>(MailerBase)).map((each) => settled(mailerOwner(each, parts, types))),
  ];
  const anyController =
    owners.find(({ path }) => path === "application") ?? settled(controllerOwner(Controller, parts, types));
  return { owners, anyController, helperSets };
}
