import { ArgumentError } from "@millrace/support";
import { hostOf, type RunningView } from "../context/view.js";
import type { HelperModule } from "./helper-set.js";

type UrlHelpers = Record<string, (...args: unknown[]) => string>;

function delegate(name: string): (this: RunningView, ...args: unknown[]) => string {
  return function (this: RunningView, ...args: unknown[]): string {
    const routes = hostOf(this).routes as UrlHelpers | undefined;
    if (routes === undefined) throw new ArgumentError(`${name} needs routes, and this render has none.`);
    return routes[name]!(...args);
  };
}

/** Makes the route helpers bare names. The view has a `urlFor` of its own, which gives a path. */
export function routeHelpers(names: readonly string[]): HelperModule {
  return Object.fromEntries(names.filter((name) => name !== "urlFor").map((name) => [name, delegate(name)]));
}
