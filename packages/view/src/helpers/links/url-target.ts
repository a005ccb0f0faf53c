import { ArgumentError, assertNotFromRequest, isPlainObject } from "@millrace/support";
import { isLocatable, type Locatable, locationOf } from "../../context/locatable.js";
import { hostOf, type RunningView } from "../../context/view.js";
import { Markup, raw } from "../../markup/index.js";
import { isUnfinished } from "../arguments.js";

/** A URL, `"back"`, a record, an attachment, a list such as `["edit", post]`, or route options. Nothing means the current page. */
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
  if (isLocatable(target)) return String(locationOf(view, target, false));
  const options = isPlainObject(target) ? target : {};
  const wantsHost =
    options.onlyPath === false || (!options.onlyPath && ("host" in options || hostOf(view).needsFullUrls));
  return routed(view, target, wantsHost ? "urlFor" : "pathFor");
}

/** Like `pathFor`, but with the protocol and host where the routes make the URL. */
export function fullUrlFor(view: RunningView, target: UrlTarget): string | Markup {
  if (isLocatable(target)) return locationOf(view, target, true);
  if (typeof target === "string" || target instanceof URL || target instanceof Markup) return String(target);
  return routed(view, target ?? {}, "urlFor");
}

/** The value of an `href` or `action`. Markup is kept, because it is how an app vouches for a `javascript:` URL. */
export function hrefFor(view: RunningView, target: UrlTarget): string | Markup {
  if (typeof target === "string" && target !== "back") return target;
  if (isLocatable(target)) return locationOf(view, target, false);
  if (target === "back") return hostOf(view).request?.referer ?? HISTORY_BACK;
  return target instanceof Markup ? target : pathFor(view, target);
}

/** The URL that a link to the target would have. That of an attachment may be markup that is still pending. */
export function urlFor(this: RunningView, target: Locatable): string | Markup;
export function urlFor(this: RunningView, target?: UrlTarget): string;
export function urlFor(this: RunningView, target?: UrlTarget): string | Markup {
  const href = hrefFor(this, target);
  return isUnfinished(href) ? href : String(href);
}
