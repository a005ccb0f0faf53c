import { isRecord } from "@millrace/model";
import { captureBlock } from "../../context/capture.js";
import type { RunningView } from "../../context/view.js";
import { type Block, escapeHtml, h, Markup, type Printable } from "../../markup/index.js";
import { isBlock, isNil, openOptions, takeBlock } from "../arguments.js";
import { attributesHtml, type HtmlAttributes } from "../tags/attributes.js";
import { element, enclose } from "../tags/element.js";
import { withoutScript } from "../tags/script-urls.js";
import { tokenList } from "../tags/tokens.js";
import { isCurrentPage } from "./current-page.js";
import { hrefFor, type UrlTarget } from "./url-target.js";

/** The attributes of a link. */
export interface LinkOptions extends HtmlAttributes {
  /** Sets `data-method`, for rails-ujs. Turbo reads `data: { turboMethod }` instead. */
  method?: string | null;
  /** Sets `data-remote`, for rails-ujs. */
  remote?: boolean | null;
}

/** The block gives what stands in place of the link when there is none. */
export type ConditionalLinkArguments =
  | [target?: UrlTarget, options?: LinkOptions | null, otherwise?: LinkFallback]
  | [target: UrlTarget, otherwise: LinkFallback];

export type LinkFallback = Block<[name: Printable, target: UrlTarget, options: LinkOptions]>;

function linkAttributes(options: LinkOptions | null | undefined, href: string | Markup): HtmlAttributes {
  const { method, remote, ...attributes } = openOptions(options, "linkTo");
  if (remote) attributes["data-remote"] = "true";
  if (method) {
    if (method.toLowerCase() !== "get") attributes.rel = tokenList(attributes.rel as string, "nofollow");
    attributes["data-method"] = method;
  }
  attributes.href ??= href;
  return attributes;
}

function anchor(content: Printable, href: string | Markup, options: LinkOptions | null | undefined): Markup {
  if (typeof href === "string" && (isNil(options) || !(options.method || options.remote || options.href))) {
    const attributes = attributesHtml(options);
    if (typeof attributes === "string") {
      return enclose(`<a${attributes} href="${escapeHtml(withoutScript(href))}">`, content, "</a>");
    }
  }
  return element("a", linkAttributes(options, href), content);
}

/**
 * A link to a URL, a record, an attachment or `"back"`. With a block, the target comes first.
 * @example
 * linkTo("Edit", editPostPath(post), { class: "button" })
 * linkTo(post, () => tag.b(post.title))
 */
export function linkTo(this: RunningView, target: UrlTarget, block: Block): Markup;
export function linkTo(this: RunningView, target: UrlTarget, options: LinkOptions | null, block: Block): Markup;
export function linkTo(this: RunningView, name: Printable, target?: UrlTarget, options?: LinkOptions | null): Markup;
export function linkTo(this: RunningView, first: unknown, second?: unknown, third?: unknown): Markup {
  if (isBlock(first)) return anchor(captureBlock(first), hrefFor(this, null), null);
  if (isBlock(second)) return anchor(captureBlock(second), hrefFor(this, first as UrlTarget), null);
  if (isBlock(third)) return anchor(captureBlock(third), hrefFor(this, first as UrlTarget), second as LinkOptions);
  if (second === undefined && !(first instanceof Markup) && isRecord(first)) {
    const href = hrefFor(this, first);
    return anchor(first.toString === Object.prototype.toString ? href : first, href, third as LinkOptions);
  }
  const href = hrefFor(this, second as UrlTarget);
  return anchor(first ?? href, href, third as LinkOptions);
}

/** A link if the condition holds, else only its name, or what the block gives. */
export function linkToIf(
  this: RunningView,
  condition: unknown,
  name: Printable,
  ...rest: ConditionalLinkArguments
): Markup {
  const otherwise = takeBlock<Parameters<LinkFallback>>(rest);
  const [target, options] = rest as [UrlTarget, LinkOptions | null | undefined];
  if (condition) return linkTo.call(this, name, target, options);
  return h(otherwise ? captureBlock(otherwise, name, target, options ?? {}) : name);
}

/** A link unless the condition holds, else only its name, or what the block gives. */
export function linkToUnless(
  this: RunningView,
  condition: unknown,
  name: Printable,
  ...rest: ConditionalLinkArguments
): Markup {
  return linkToIf.call(this, !condition, name, ...rest);
}

/** A link, or only its name on the page that it leads to. */
export function linkToUnlessCurrent(this: RunningView, name: Printable, ...rest: ConditionalLinkArguments): Markup {
  return linkToIf.call(this, !isCurrentPage.call(this, isBlock(rest[0]) ? null : rest[0]), name, ...rest);
}
