import { ArgumentError, describeValue, didYouMean, isPlainObject } from "@millrace/support";
import type { ConstraintValue, RequestTest, ResourceAction, ScopeOptions, SharedOptions } from "./mapper-types.js";
import { joinPaths } from "./pattern.js";
import type { ControllerClass, PathParams } from "./types.js";

/** Where a route goes, and the words that come before and after its own name. */
export interface Place {
  readonly path: string;
  readonly namePrefix: readonly string[];
  readonly nameSuffix: readonly string[];
}

export interface ResourcePlaces extends Readonly<Record<"member" | "collection" | "new" | "nested", Place>> {
  readonly isSingular: boolean;
}

/** What the enclosing blocks have set. */
export interface Scope extends Place {
  readonly controller?: ControllerClass;
  readonly resource?: ResourcePlaces;
  /** True directly inside a resource's block, until a path or `member` and its like move the scope. */
  readonly isAtResource: boolean;
  readonly constraints: Readonly<Record<string, ConstraintValue>>;
  readonly tests: readonly RequestTest[];
  readonly defaults: Readonly<PathParams>;
  readonly format: SharedOptions["format"];
  readonly shallow: boolean;
  readonly shallowPlace: Place;
  readonly pathNames: { readonly new: string; readonly edit: string };
  readonly actions: Pick<ScopeOptions, "only" | "except">;
}

const TOP: Place = { path: "", namePrefix: [], nameSuffix: [] };

export const ROOT_SCOPE: Scope = {
  ...TOP,
  isAtResource: false,
  constraints: {},
  tests: [],
  defaults: {},
  format: undefined,
  shallow: false,
  shallowPlace: TOP,
  pathNames: { new: "new", edit: "edit" },
  actions: {},
};

export const RESOURCE_ACTIONS: readonly ResourceAction[] = [
  "index",
  "create",
  "new",
  "edit",
  "show",
  "update",
  "destroy",
];

function withConstraints(scope: Scope, constraints: SharedOptions["constraints"]): Scope {
  if (constraints === undefined) return scope;
  const matches: unknown = (constraints as { matches?: unknown } | null)?.matches;
  const test = typeof matches === "function" ? matches.bind(constraints) : constraints;
  if (typeof test === "function") return { ...scope, tests: [...scope.tests, test] };
  if (!isPlainObject(constraints)) {
    throw new ArgumentError(`constraints must be an object or a function, not ${describeValue(constraints)}.`);
  }
  for (const [key, value] of Object.entries<unknown>(constraints)) {
    if (value instanceof RegExp || Array.isArray(value) || /^(string|number|boolean)$/.test(typeof value)) continue;
    throw new ArgumentError(
      `The constraint "${key}" must be a pattern, a value or a list, not ${describeValue(value)}.`,
    );
  }
  return { ...scope, constraints: { ...scope.constraints, ...(constraints as Scope["constraints"]) } };
}

export function withSharedOptions(scope: Scope, options: SharedOptions): Scope {
  const defaults = Object.entries(options.defaults ?? {}).map(([key, value]) => [key, String(value)]);
  return {
    ...withConstraints(scope, options.constraints),
    defaults: { ...scope.defaults, ...Object.fromEntries(defaults) },
    format: options.format ?? scope.format,
  };
}

export function below(place: Place, path: string | undefined, name: string | undefined): Place {
  return {
    path: joinPaths(place.path, path ?? ""),
    namePrefix: name ? [...place.namePrefix, name] : place.namePrefix,
    nameSuffix: place.nameSuffix,
  };
}

function actionsOf({ only, except }: ScopeOptions): Scope["actions"] | undefined {
  for (const action of [only ?? [], except ?? []].flat()) {
    if (RESOURCE_ACTIONS.includes(action)) continue;
    const hint = didYouMean(String(action), RESOURCE_ACTIONS) || " Add other actions with member or collection.";
    throw new ArgumentError(`only and except cannot name ${describeValue(action)}.${hint}`);
  }
  return only === undefined && except === undefined ? undefined : { only, except };
}

export function withScopeOptions(scope: Scope, options: ScopeOptions): Scope {
  const { path, as, shallowPath = path, shallowPrefix = as } = options;
  return {
    ...withSharedOptions(scope, options),
    ...below(scope, path, as),
    isAtResource: scope.isAtResource && path === undefined && as === undefined,
    shallow: options.shallow ?? scope.shallow,
    shallowPlace: below(scope.shallowPlace, shallowPath, shallowPrefix),
    pathNames: { ...scope.pathNames, ...options.pathNames },
    actions: actionsOf(options) ?? scope.actions,
  };
}

export function moveTo(scope: Scope, on: "member" | "collection" | "new"): Scope {
  if (!["member", "collection", "new"].includes(on)) {
    throw new ArgumentError(`on must be "member", "collection" or "new", not ${describeValue(on)}.`);
  }
  if (!scope.resource) throw new ArgumentError(`A ${on} route must be inside the block of resources or resource.`);
  // A scope between the resource and here keeps its path and name.
  const { nested, [on]: place } = scope.resource;
  const isBelow = scope.path.startsWith(nested.path) && scope.nameSuffix.length === 0;
  const path = isBelow ? place.path + scope.path.slice(nested.path.length) : place.path;
  const namePrefix = isBelow ? scope.namePrefix.slice(nested.namePrefix.length) : [];
  return { ...scope, path, namePrefix, nameSuffix: place.nameSuffix, isAtResource: false };
}
