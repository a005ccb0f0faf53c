import type { View } from "../engine/view.js";
import { placeholder } from "../engine/view-access.js";
import { joinMarkup, type Markup, raw } from "../markup/index.js";
import { openOptions } from "./arguments.js";
import { attributesHtml, type HtmlAttributes } from "./attributes.js";

export interface NoncedAttributes extends HtmlAttributes {
  /** `true` gives the request's nonce, when its content security policy has one. */
  nonce?: boolean | string | Markup | null;
}

const nonceBetween = (view: View, before: string, after: string): Markup =>
  placeholder(view, "nonce", { args: [], before, after });

/** A start tag that understands `nonce: true`. */
export function noncedTag(view: View, name: string, attributes: NoncedAttributes, ending = ">"): Markup {
  const { nonce } = attributes;
  const html = attributesHtml(typeof nonce === "boolean" ? { ...attributes, nonce: null } : attributes);
  return joinMarkup(raw(`<${name}`), raw(html), nonce === true ? nonceBetween(view, ' nonce="', '"') : "", raw(ending));
}

/** The request's nonce, as markup, so that a cached page holds each request's own. */
export function contentSecurityPolicyNonce(this: View): Markup {
  return nonceBetween(this, "", "");
}

/** The meta tag from which Turbo reads the nonce. Nothing when the policy has none. */
export function cspMetaTag(this: View, attributes?: HtmlAttributes): Markup {
  const html = attributesHtml({ ...openOptions(attributes, "cspMetaTag"), name: "csp-nonce", content: null });
  return nonceBetween(this, `<meta${html} content="`, '" />');
}
