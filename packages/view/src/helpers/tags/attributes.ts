import { ArgumentError, assertNotFromRequest, describeValue, isPlainObject, isThenable } from "@millrace/support";
import { escapeHtml, h, joinMarkup, Markup, raw, safeJoin } from "../../markup/index.js";
import { isNil } from "../arguments.js";
import { rewriteAroundPlaceholders } from "./rewrite.js";
import { escapeJson } from "./safety.js";
import { withoutScript } from "./script-urls.js";
import { presentTokens, type Tokens } from "./tokens.js";

/** An element's attributes. One that is `null` or `undefined` is left out. */
export interface HtmlAttributes {
  /** A string, a list, or conditions: `["tab", { current: isCurrent }]`. */
  class?: Tokens;
  /** `{ turboMethod: "delete" }` gives `data-turbo-method`. Lists and objects become JSON. */
  data?: Readonly<Record<string, unknown>> | string | null;
  /** `{ label: "Close" }` gives `aria-label`. */
  aria?: Readonly<Record<string, unknown>> | null;
  [name: string]: unknown;
}

/** A string here is HTML already. It becomes markup only to hold a placeholder or a pending part. */
export type Html = string | Markup;

const BOOLEAN_ATTRIBUTES = new Set(
  `allowfullscreen allowpaymentrequest async autofocus autoplay checked compact controls declare default defaultchecked
  defaultmuted defaultselected defer disabled enabled formnovalidate hidden indeterminate inert ismap itemscope loop
  multiple muted nohref nomodule noresize noshade novalidate nowrap open pauseonexit playsinline readonly required
  reversed scoped seamless selected sortable truespeed typemustmatch visible`.split(/\s+/),
);
const URL_ATTRIBUTE = /^(?:href|src|action|formaction|xlink:href)$/i;
const UNFIT_FOR_NAME = /^[^A-Za-z_:@\u00c0-\ud7ff]|[^\w:.@\u00b7\u00c0-\ud7ff-]|^$/g;
const ENDS_A_NAME = /[\s"'<>/=]|^$/g;

export function concatHtml(first: Html, second: Html): Html {
  return typeof first === "string" && typeof second === "string" ? first + second : joinMarkup(raw(first), raw(second));
}

const escapeQuotes = (html: string): string => html.replaceAll('"', "&quot;");

const dashed = (name: string): string =>
  name.replace(/_|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, "-").toLowerCase();

function valueHtml(value: unknown, escapes: boolean): Html {
  if (value instanceof Markup || isThenable(value)) {
    const quoted = rewriteAroundPlaceholders(escapes ? h(value) : raw(value), escapeQuotes);
    return quoted.parts === undefined ? quoted.text : quoted;
  }
  if (Array.isArray(value)) return valueHtml(safeJoin(escapes ? value : value.flat().map(raw), " "), escapes);
  if (typeof value === "function" || isPlainObject(value)) {
    throw new ArgumentError(`An attribute's value cannot be ${describeValue(value)}. Only class, data and aria nest.`);
  }
  const text = value instanceof RegExp ? value.source : value instanceof Date ? value.toISOString() : String(value);
  return escapes ? escapeHtml(text) : escapeQuotes(text);
}

function pair(name: string, value: unknown, escapes: boolean): Html {
  const start = ` ${name.replace(escapes ? UNFIT_FOR_NAME : ENDS_A_NAME, "_")}="`;
  return concatHtml(concatHtml(start, valueHtml(value, escapes)), '"');
}

function dataValue(value: unknown): unknown {
  if (typeof value !== "object" || value instanceof Markup || isThenable(value)) return value;
  return escapeJson(JSON.stringify(value));
}

function ariaValue(value: unknown): unknown {
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const tokens = presentTokens(value);
  return tokens.length > 0 ? tokens : null;
}

function prefixedPairs(prefix: "data" | "aria", values: Record<string, unknown>, escapes: boolean): Html {
  let html: Html = "";
  for (const [name, given] of Object.entries(values)) {
    const value = isNil(given) ? null : prefix === "data" ? dataValue(given) : ariaValue(given);
    if (value !== null) html = concatHtml(html, pair(`${prefix}-${dashed(name)}`, value, escapes));
  }
  return html;
}

function urlValue(url: unknown): unknown {
  if (url instanceof Markup) return url;
  if (isThenable(url)) return Promise.resolve(url).then(urlValue);
  if (typeof url === "function" || isPlainObject(url)) return url;
  return withoutScript(Array.isArray(url) ? url.flat().join(" ") : String(url ?? ""));
}

function attribute(name: string, value: unknown, escapes: boolean): Html {
  if (BOOLEAN_ATTRIBUTES.has(name)) {
    if (name === "hidden" && value === "until-found") return ' hidden="until-found"';
    return value || value === "" ? ` ${name}="${name}"` : "";
  }
  if ((name === "data" || name === "aria") && isPlainObject(value)) return prefixedPairs(name, value, escapes);
  if (name === "class" && (Array.isArray(value) || isPlainObject(value))) {
    return pair(name, presentTokens(value), escapes);
  }
  return pair(name, URL_ATTRIBUTE.test(name) ? urlValue(value) : value, escapes);
}

/** The commonest attributes, whose names need no check and whose text needs only escaping. */
function isPlainAttribute(name: string): boolean {
  return name === "class" || name === "id" || name === "name" || name === "type" || name === "value" || name === "for";
}

/** Each attribute with a space before it. Those whose value is `null` or `undefined` are left out. */
export function attributesHtml(attributes: HtmlAttributes | null | undefined, escapes = true): Html {
  if (isNil(attributes)) return "";
  if (!isPlainObject(attributes)) {
    throw new ArgumentError(`An element's attributes must be an object, not ${describeValue(attributes)}.`);
  }
  assertNotFromRequest(attributes, "A tag helper");
  let html: Html = "";
  for (const name in attributes) {
    const value = attributes[name];
    if (isNil(value)) continue;
    const isPlain = escapes && typeof value === "string" && isPlainAttribute(name);
    html = concatHtml(html, isPlain ? ` ${name}="${escapeHtml(value)}"` : attribute(name, value, escapes));
  }
  return html;
}
