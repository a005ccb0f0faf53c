import { ArgumentError, assertNotFromRequest, isPlainObject } from "@millrace/support";
import { hostOf, type RunningView } from "../../context/view.js";
import { Markup, raw } from "../../markup/index.js";

/** A URL, `"back"`, a record, a list such as `["edit", post]`, or route options. Nothing means the current page. */
export type UrlTarget = string | object | null | undefined;

const HISTORY_BACK = raw("javascript:history.back()");

function routed(view: RunningView, target: object, form: "pathFor" | "urlFor"): string {
  assertNotFromRequest(target, "urlFor");
  const { routes } = hostOf(view);
  if (routes) return routes[form](target);
  throw new ArgumentError("This render has no routes, so a link needs its URL as a string.");
}

/** The path of a target. A string is a URL already. */
export function pathFor(view: RunningView, target: UrlTarget): string {
  if (typeof target === "string") return target;
  if (target instanceof URL || target instanceof Markup) return String(target);
  if (target === null || target === undefined) return hostOf(view).request?.path ?? routed(view, {}, "pathFor");
  const wantsHost = isPlainObject(target) && (target.onlyPath === false || (!target.onlyPath && "host" in target));
  return routed(view, target, wantsHost ? "urlFor" : "pathFor");
}

/** Like `pathFor`, but with the protocol and host where the routes make the URL. */
export function fullUrlFor(view: RunningView, target: UrlTarget): string {
  if (typeof target === "string" || target instanceof URL || target instanceof Markup) return String(target);
  return routed(view, target ?? {}, "urlFor");
}

/** The value of an `href` or `action`. Markup is kept, because it is how an app vouches for a `javascript:` URL. */
export function hrefFor(view: RunningView, target: UrlTarget): string | Markup {
  if (target === "back") return hostOf(view).request?.referer ?? HISTORY_BACK;
  return target instanceof Markup ? target : pathFor(view, target);
}

/** The URL that a link to the target would have. */
export function urlFor(this: RunningView, target?: UrlTarget): string {
  return String(hrefFor(this, target));
}
