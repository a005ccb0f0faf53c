import { ArgumentError, describeValue } from "@millrace/support";
import type { View } from "../../context/view.js";
import type { Markup } from "../../markup/index.js";
import { optionChecker } from "../arguments.js";
import { openTag } from "../tags/element.js";

export interface RefreshOptions {
  /** `"morph"` changes only what differs. The default is `"replace"`. */
  method?: "replace" | "morph";
  /** `"preserve"` keeps the scroll position. The default is `"reset"`. */
  scroll?: "reset" | "preserve";
}

const checked = optionChecker<RefreshOptions>("turboRefreshesWith", ["method", "scroll"]);

const metaTag = (name: string, content: string): Markup => openTag("meta", { name: `turbo-${name}`, content });

function refreshTag(option: string, value: string, allowed: readonly string[]): Markup {
  if (allowed.includes(value)) return metaTag(`refresh-${option}`, value);
  throw new ArgumentError(`A Turbo refresh's ${option} must be ${allowed.join(" or ")}, not ${describeValue(value)}.`);
}

/** The meta tag that says how Turbo changes the page when it refreshes. */
export function turboRefreshMethodTag(method: RefreshOptions["method"] = "replace"): Markup {
  return refreshTag("method", method, ["replace", "morph"]);
}

/** The meta tag that says where Turbo scrolls when it refreshes the page. */
export function turboRefreshScrollTag(scroll: RefreshOptions["scroll"] = "reset"): Markup {
  return refreshTag("scroll", scroll, ["reset", "preserve"]);
}

/**
 * Says how Turbo refreshes this page. The layout must print `yield("head")`.
 * @example <% turboRefreshesWith({ method: "morph", scroll: "preserve" }) %>
 */
export function turboRefreshesWith(this: View, options?: RefreshOptions): void {
  const { method, scroll } = checked(options);
  this.contentFor("head", [turboRefreshMethodTag(method), turboRefreshScrollTag(scroll)]);
}

/** The meta tag that makes a Turbo visit to this page a full load. */
export function turboPageRequiresReloadTag(): Markup {
  return metaTag("visit-control", "reload");
}

/** Makes a Turbo visit to this page a full load. The layout must print `yield("head")`. */
export function turboPageRequiresReload(this: View): void {
  this.contentFor("head", turboPageRequiresReloadTag());
}

/** The meta tag that keeps this page out of Turbo's cache. */
export function turboExemptsPageFromCacheTag(): Markup {
  return metaTag("cache-control", "no-cache");
}

/** Keeps this page out of Turbo's cache. The layout must print `yield("head")`. */
export function turboExemptsPageFromCache(this: View): void {
  this.contentFor("head", turboExemptsPageFromCacheTag());
}

/** The meta tag that keeps Turbo from showing its copy of this page while it loads. */
export function turboExemptsPageFromPreviewTag(): Markup {
  return metaTag("cache-control", "no-preview");
}

/** Keeps Turbo from showing its copy of this page while it loads. The layout must print `yield("head")`. */
export function turboExemptsPageFromPreview(this: View): void {
  this.contentFor("head", turboExemptsPageFromPreviewTag());
}
