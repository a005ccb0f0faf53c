import type { UrlTarget } from "@millrace/router";
import { assertNotFromRequest, isPlainObject } from "@millrace/support";
import type { ActionContext } from "../../request/action-context.js";

/** The URLs that a cache's target names. Its `action` may be a list. */
export function locationsOf({ routes }: ActionContext, target: UrlTarget): string[] {
  if (typeof target === "string") return [target];
  assertNotFromRequest(target, "A cache's path");
  if (!isPlainObject(target) || !Array.isArray(target.action)) return [routes.urlFor(target)];
  return target.action.map((action: unknown) => routes.urlFor({ ...target, action }));
}
