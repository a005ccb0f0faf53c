import type { UrlTarget } from "@millrace/router";
import { assertNotFromRequest, isPlainObject } from "@millrace/support";
import type { Exchange } from "../exchange.js";

/** The URLs that a cache's target names. Its `action` may be a list. */
export function locationsOf({ routes }: Exchange, target: UrlTarget): string[] {
  if (typeof target === "string") return [target];
  assertNotFromRequest(target, "A cache's path");
  if (!isPlainObject(target) || !Array.isArray(target.action)) return [routes.urlFor(target)];
  return target.action.map((action: unknown) => routes.urlFor({ ...target, action }));
}
