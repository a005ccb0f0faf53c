import { ArgumentError } from "@millrace/support";
import type { HelperModule } from "./helper-set.js";
import type { ViewCore } from "./view.js";
import { hostOf } from "./view-access.js";

type UrlHelpers = Record<string, (...args: unknown[]) => string>;

function delegate(name: string): (this: ViewCore, ...args: unknown[]) => string {
  return function (this: ViewCore, ...args: unknown[]): string {
    const routes = hostOf(this).routes as UrlHelpers | undefined;
    if (routes === undefined) throw new ArgumentError(`${name} needs routes, and this render has none.`);
    return routes[name]!(...args);
  };
}

/** Makes the route helpers bare names. The view has a `urlFor` of its own, which gives a path. */
export function routeHelpers(names: readonly string[]): HelperModule {
  return Object.fromEntries(names.filter((name) => name !== "urlFor").map((name) => [name, delegate(name)]));
}
