// Every name that is exported here is a bare name in templates.
export { h, h as htmlEscape, html, raw, safeJoin } from "../markup/index.js";
export * from "./assets/head-tags.js";
export * from "./assets/import-map.js";
export * from "./assets/media-tags.js";
export * from "./assets/paths.js";
export * from "./dates/distance.js";
export * from "./dates/time-tag.js";
export * from "./diagnostics/diagnostics.js";
export * from "./forms/calendar-options.js";
export * from "./forms/control-tags.js";
export * from "./forms/date-select-tags.js";
export { formTag } from "./forms/form-element.js";
export * from "./forms/form-helpers.js";
export * from "./forms/input-tags.js";
export { fieldId, fieldName } from "./forms/names.js";
export * from "./forms/object-fields.js";
export {
  groupedOptionsForSelect,
  optionGroupsFromCollectionForSelect,
  optionsForSelect,
  optionsFromCollectionForSelect,
} from "./forms/option-tags.js";
export * from "./links/button-to.js";
export * from "./links/contact-links.js";
export * from "./links/current-page.js";
export * from "./links/links.js";
export { urlFor } from "./links/url-target.js";
export * from "./numbers/amounts.js";
export * from "./numbers/human.js";
export * from "./numbers/phone.js";
export { sanitize, sanitizeCss, stripLinks, stripTags } from "./sanitize/sanitize.js";
export { escapeJavascript, escapeJavascript as j, javascriptTag } from "./scripts/javascript.js";
export { csrfMetaTags, csrfMetaTags as csrfMetaTag, formAuthenticityToken } from "./security/forgery.js";
export { contentSecurityPolicyNonce, cspMetaTag } from "./security/nonce.js";
export * from "./tags/record-identifier.js";
export { escapeOnce, jsonEscape } from "./tags/safety.js";
export * from "./tags/tag.js";
export { tokenList, tokenList as classNames } from "./tags/tokens.js";
export * from "./text/cycle.js";
export * from "./text/excerpt.js";
export * from "./text/highlight.js";
export * from "./text/sentence.js";
export * from "./text/simple-format.js";
export * from "./text/text.js";
export { localize, localize as l, translate, translate as t } from "./translation/translation.js";
export * from "./turbo/frame.js";
export * from "./turbo/head.js";
export * from "./xml/atom-feed.js";
