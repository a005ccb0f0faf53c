import { camelize, singularize, underscore } from "@millrace/model";
import type { ResourceAction, ResourceOptions } from "./mapper-types.js";
import { joinPaths } from "./pattern.js";
import { below, moveTo, type Place, type Scope, withScopeOptions } from "./scope.js";
import type { ControllerClass } from "./types.js";

/** `"lineItems"` is at `/line_items`; a name with hyphens or slashes is kept as written. */
export function pathNameOf(name: string): string {
  return /^\w+$/.test(name) ? underscore(name) : name;
}

function named(parent: Place, path: string, ...words: [...before: string[], name: string]): Place {
  const nameSuffix = [...words.slice(0, -1), ...parent.namePrefix, words.at(-1)!];
  return { path, namePrefix: [], nameSuffix };
}

/** The scope inside a resource's block. */
export function resourceScope(
  outer: Scope,
  name: string,
  controller: ControllerClass,
  options: ResourceOptions,
  isSingular: boolean,
): Scope {
  const { path = pathNameOf(name), as = name, param = "id", singular: givenSingular, ...rest } = options;
  const scope = withScopeOptions(outer, rest);
  const singular = givenSingular ?? (isSingular ? as : singularize(as));
  const plural = !isSingular && singular === as ? `${as}_index` : as;
  const nestedParam = camelize(`${singular.replaceAll("/", "_")}_${param}`);
  const collectionPath = joinPaths(scope.path, path);
  const memberParent = scope.shallow && !isSingular ? scope.shallowPlace : scope;
  const pathWith = (segment: string): string => (isSingular ? path : `${path}/:${segment}`);
  const nested = below(memberParent, pathWith(nestedParam), singular);
  const memberConstraint = scope.constraints[param];
  return {
    ...scope,
    ...nested,
    nameSuffix: [],
    controller,
    isAtResource: true,
    constraints:
      memberConstraint === undefined || isSingular
        ? scope.constraints
        : { [nestedParam]: memberConstraint, ...scope.constraints },
    resource: {
      isSingular,
      nested,
      collection: named(scope, collectionPath, plural),
      new: named(scope, joinPaths(collectionPath, scope.pathNames.new), "new", singular),
      member: named(memberParent, joinPaths(memberParent.path, pathWith(param)), singular),
    },
  };
}

type StandardRoute = readonly [action: ResourceAction, verb: string, on: "member" | "collection" | "new"];

const MEMBER_ROUTES: readonly StandardRoute[] = [
  ["new", "GET", "new"],
  ["edit", "GET", "member"],
  ["show", "GET", "member"],
  ["update", "PATCH", "member"],
  ["update", "PUT", "member"],
  ["destroy", "DELETE", "member"],
];
const CREATE_ROUTE: StandardRoute = ["create", "POST", "collection"];
const PLURAL_ROUTES: readonly StandardRoute[] = [["index", "GET", "collection"], CREATE_ROUTE, ...MEMBER_ROUTES];
const SINGULAR_ROUTES: readonly StandardRoute[] = [...MEMBER_ROUTES, CREATE_ROUTE];

export interface ResourceRoute {
  readonly action: ResourceAction;
  readonly verb: string;
  readonly scope: Scope;
  readonly ownName: string;
}

/** The standard routes that `only` and `except` leave, in Rails' order. */
export function standardRoutes(inner: Scope): ResourceRoute[] {
  const { only, except = [] } = inner.actions;
  return (inner.resource!.isSingular ? SINGULAR_ROUTES : PLURAL_ROUTES)
    .filter(([action]) => (only === undefined || [only].flat().includes(action)) && ![except].flat().includes(action))
    .map(([action, verb, on]) => {
      const scope = moveTo(inner, on);
      if (action !== "edit") return { action, verb, scope, ownName: "" };
      return { action, verb, scope: { ...scope, path: joinPaths(scope.path, scope.pathNames.edit) }, ownName: "edit" };
    });
}
