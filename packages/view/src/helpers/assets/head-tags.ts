import { ArgumentError, describeValue } from "@millrace/support";
import type { RunningView } from "../../context/view.js";
import { joinMarkup, type Markup, raw, safeJoin } from "../../markup/index.js";
import { openOptions, takeOptions } from "../arguments.js";
import { fullUrlFor, type UrlTarget } from "../links/url-target.js";
import { noncedTag } from "../security/nonce.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { voidElement } from "../tags/element.js";
import { type AssetSource, assetPath, typedPath } from "./locations.js";
import { type AssetTagOptions, mediaTypeOf, splitOptions } from "./tag-options.js";

/** Sources, or lists of them, and then options. */
export type SourcesAnd<Options> =
  (AssetSource | readonly AssetSource[])[] | [...sources: (AssetSource | readonly AssetSource[])[], options: Options];

const FEED_TYPES = new Map([
  ["rss", "application/rss+xml"],
  ["atom", "application/atom+xml"],
  ["json", "application/json"],
]);
const DESTINATIONS = new Map([
  ["text/javascript", "script"],
  ["module", "script"],
  ["text/css", "style"],
  ["text/vtt", "track"],
]);

function tagPerSource(
  view: RunningView,
  type: "javascript" | "stylesheet",
  args: unknown[],
  write: (url: string | Markup, attributes: HtmlAttributes) => Markup,
): Markup {
  const [location, attributes] = splitOptions(takeOptions(args, `A ${type} tag`));
  const urls = new Set(args.flat().map((source) => typedPath(view, type, source as AssetSource, location)));
  return safeJoin(
    [...urls].map((url) => write(url, attributes)),
    "\n",
  );
}

/** A script tag for each source. Takes `async`, `defer`, `type: "module"`, `nonce: true` and any other attribute. */
export function javascriptIncludeTag(this: RunningView, ...args: SourcesAnd<AssetTagOptions>): Markup {
  return tagPerSource(this, "javascript", args, (src, attributes) =>
    joinMarkup(noncedTag(this, "script", { src, ...attributes }), raw("</script>")),
  );
}

/**
 * A `<link>` for each stylesheet.
 * @example
 * stylesheetLinkTag("application", { data: { turboTrack: "reload" } })
 */
export function stylesheetLinkTag(this: RunningView, ...args: SourcesAnd<AssetTagOptions>): Markup {
  return tagPerSource(this, "stylesheet", args, (href, attributes) =>
    noncedTag(this, "link", { rel: "stylesheet", href, ...attributes }, " />"),
  );
}

/** The `<link>` to the site's icon, `favicon.ico` by default. */
export function faviconLinkTag(
  this: RunningView,
  source: AssetSource = "favicon.ico",
  options?: AssetTagOptions,
): Markup {
  const [location, attributes] = splitOptions(openOptions(options, "faviconLinkTag"));
  const href = typedPath(this, "image", source, location);
  return noncedTag(this, "link", { rel: "icon", type: "image/x-icon", href, ...attributes }, " />");
}

/** Tells browsers and feed readers of a feed. A kind other than RSS, Atom or JSON needs a `type` attribute. */
export function autoDiscoveryLinkTag(
  this: RunningView,
  kind = "rss",
  target?: UrlTarget,
  options?: HtmlAttributes,
): Markup {
  const attributes = openOptions(options, "autoDiscoveryLinkTag");
  const type = attributes.type ?? FEED_TYPES.get(kind);
  if (!type) {
    throw new ArgumentError(
      `autoDiscoveryLinkTag knows "rss", "atom" and "json", not ${describeValue(kind)}. Pass its media type as type.`,
    );
  }
  return voidElement("link", {
    ...attributes,
    rel: attributes.rel ?? "alternate",
    type,
    title: attributes.title ?? kind.toUpperCase(),
    href: fullUrlFor(this, target),
  });
}

function destinationOf(mediaType: unknown): string | undefined {
  return DESTINATIONS.get(String(mediaType)) ?? /^(?:audio|video|font|image)(?=\/)/.exec(String(mediaType))?.[0];
}

/** Asks the browser to fetch an asset early. `as` and `type` come from its extension unless given. */
export function preloadLinkTag(this: RunningView, source: AssetSource, options?: AssetTagOptions): Markup {
  const [location, attributes] = splitOptions(openOptions(options, "preloadLinkTag"));
  const href = assetPath.call(this, source, location);
  const evidentType = mediaTypeOf(href);
  const type = attributes.type ?? evidentType;
  const as = attributes.as ?? destinationOf(type) ?? destinationOf(evidentType);
  return noncedTag(this, "link", {
    rel: type === "module" ? "modulepreload" : "preload",
    href,
    ...attributes,
    as,
    type,
    // Browsers always fetch fonts in CORS mode, and would not reuse a preload made without it.
    crossorigin: attributes.crossorigin ?? (as === "font" ? "anonymous" : null),
  });
}
