import { contextOf, type RunningView } from "../../context/view.js";
import { joinMarkup, type Markup, raw } from "../../markup/index.js";
import { openOptions } from "../arguments.js";
import { attributesHtml, type HtmlAttributes } from "../tags/attributes.js";

export interface NoncedAttributes extends HtmlAttributes {
  /** `true` gives the request's nonce, when its content security policy has one. */
  nonce?: boolean | string | Markup | null;
}

const nonceBetween = (view: RunningView, before: string, after: string): Markup =>
  contextOf(view).placeholder({ kind: "nonce", args: [], before, after });

/** A start tag that understands `nonce: true`. */
export function noncedTag(view: RunningView, name: string, attributes: NoncedAttributes, ending = ">"): Markup {
  const { nonce } = attributes;
  const html = attributesHtml(typeof nonce === "boolean" ? { ...attributes, nonce: null } : attributes);
  return joinMarkup(raw(`<${name}`), raw(html), nonce === true ? nonceBetween(view, ' nonce="', '"') : "", raw(ending));
}

/** The request's nonce, as markup, so that a cached page holds each request's own. */
export function contentSecurityPolicyNonce(this: RunningView): Markup {
  return nonceBetween(this, "", "");
}

/** The meta tag from which Turbo reads the nonce. Nothing when the policy has none. */
export function cspMetaTag(this: RunningView, attributes?: HtmlAttributes): Markup {
  const html = attributesHtml({ ...openOptions(attributes, "cspMetaTag"), name: "csp-nonce", content: null });
  return nonceBetween(this, `<meta${html} content="`, '" />');
}
