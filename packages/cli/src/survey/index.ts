import type { AppParts } from "@millrace/app";
import { modelNameOf } from "@millrace/model";
import { routeMembersOf } from "../route-types.js";
import type { Survey, SurveyedModel } from "./facts.js";
import { codeIn, loadTypes, mailLayoutsIn, type ValueTypes } from "./modules.js";
import { surveyOwners } from "./owners.js";

/** The folders whose code says what a template's `this` and bare names are. */
export const OWNER_FOLDERS: readonly string[] = ["app/controllers", "app/helpers", "app/mailers"];

type Class = abstract new () => object;

const isClass = (value: unknown): value is Class =>
  typeof value === "function" && /^class\b/.test(Function.prototype.toString.call(value));

function modelsAmong(types: ValueTypes): SurveyedModel[] {
  const classes = [...types.keys()].filter(isClass);
  return classes.flatMap((each) => {
    try {
      const { collection, element } = modelNameOf(each);
      const hasSubclasses = classes.some((other) => other.prototype instanceof each);
      return { type: `(${types.get(each)})["prototype"]`, partialPath: `${collection}/${element}`, hasSubclasses };
    } catch {
      // A class without a name is no model.
      return [];
    }
  });
}

export async function surveyApp(parts: AppParts): Promise<Survey> {
  const { root, environment } = parts;
  const { settings } = environment.engine;
  const [ownerTypes, modelTypes]: [unknown, string][][] = [[], []];
  for (const file of codeIn(root, ...OWNER_FOLDERS)) ownerTypes!.push(...(await loadTypes(file)));
  // A model that does not load is one that the app does not use yet.
  for (const file of codeIn(root, "app/models")) modelTypes!.push(...(await loadTypes(file).catch(() => [])));
  return {
    ...surveyOwners(parts, new Map(ownerTypes)),
    mailLayouts: mailLayoutsIn(root),
    models: modelsAmong(new Map(modelTypes)),
    prefixesPartialPaths: settings.prefixPartialPathWithControllerNamespace,
    routeMembers: routeMembersOf(environment.routes),
    viewPaths: settings.paths,
    handlers: Object.keys(settings.handlers),
    templates: settings.templates,
  };
}
