import type { View } from "../engine/view.js";
import { h, html, raw, safeJoin } from "../markup/index.js";
import { turboFrameTag } from "../turbo/frame.js";
import { TurboStreams } from "../turbo/stream.js";
import {
  autoDiscoveryLinkTag,
  faviconLinkTag,
  javascriptIncludeTag,
  preloadLinkTag,
  stylesheetLinkTag,
} from "./assets/head-tags.js";
import { javascriptImportmapTags } from "./assets/import-map.js";
import {
  assetPath,
  assetUrl,
  computeAssetExtname,
  computeAssetHost,
  computeAssetPath,
  publicComputeAssetPath,
  typedLocators,
} from "./assets/locations.js";
import * as mediaTags from "./assets/media-tags.js";
import { buttonTo } from "./button-to.js";
import * as contactLinks from "./contact-links.js";
import { isCurrentPage } from "./current-page.js";
import * as cycles from "./cycle.js";
import * as diagnostics from "./diagnostics.js";
import { excerpt } from "./excerpt.js";
import { csrfMetaTags, formAuthenticityToken } from "./forgery.js";
import { highlight } from "./highlight.js";
import { escapeJavascript, javascriptTag } from "./javascript.js";
import * as links from "./links.js";
import { contentSecurityPolicyNonce, cspMetaTag } from "./nonce.js";
import * as numbers from "./numbers/index.js";
import * as recordIdentifiers from "./record-identifier.js";
import { escapeOnce, jsonEscape } from "./safety.js";
import * as sanitizers from "./sanitize.js";
import { toSentence } from "./sentence.js";
import { simpleFormat } from "./simple-format.js";
import * as tags from "./tag.js";
import * as text from "./text.js";
import { tokenList } from "./tokens.js";
import { localize, translate } from "./translation.js";
import { urlFor } from "./url-target.js";

/** Every built-in helper but the engine's own, and those for forms and dates. */
export const generalHelpers = {
  ...tags,
  ...recordIdentifiers,
  tokenList,
  classNames: tokenList,

  raw,
  h,
  htmlEscape: h,
  html,
  safeJoin,
  toSentence,
  escapeOnce,
  jsonEscape,
  ...sanitizers,

  ...links,
  ...contactLinks,
  buttonTo,
  isCurrentPage,
  urlFor,

  ...text,
  ...cycles,
  ...numbers,
  excerpt,
  highlight,
  simpleFormat,

  translate,
  t: translate,
  localize,
  l: localize,

  escapeJavascript,
  j: escapeJavascript,
  javascriptTag,
  csrfMetaTags,
  csrfMetaTag: csrfMetaTags,
  formAuthenticityToken,
  cspMetaTag,
  contentSecurityPolicyNonce,

  ...typedLocators,
  ...mediaTags,
  assetPath,
  assetUrl,
  pathToAsset: assetPath,
  urlToAsset: assetUrl,
  computeAssetExtname,
  computeAssetHost,
  computeAssetPath,
  publicComputeAssetPath,
  autoDiscoveryLinkTag,
  faviconLinkTag,
  javascriptImportmapTags,
  javascriptIncludeTag,
  preloadLinkTag,
  stylesheetLinkTag,

  turboFrameTag,
  get turboStream(): TurboStreams {
    return new TurboStreams(this as unknown as View);
  },

  ...diagnostics,
};
