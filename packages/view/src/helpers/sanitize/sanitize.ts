import { ArgumentError, describeValue } from "@millrace/support";
import { type RunningView, settingsOf } from "../../context/view.js";
import { type Markup, mapMarkup, raw } from "../../markup/index.js";
import { isNil, isUnfinished, optionChecker, type Text, textOf } from "../arguments.js";
import { DEFAULT_ATTRIBUTES, DEFAULT_TAGS, keepAllowed } from "./allow-list.js";
import { cleanCss } from "./css.js";
import { type FragmentNode, parseFragment, serialize } from "./fragment.js";

export interface SanitizeSettings {
  /** Replaces the elements that `sanitize` keeps. */
  sanitizedAllowedTags: readonly string[] | undefined;
  /** Replaces the attributes that `sanitize` keeps. */
  sanitizedAllowedAttributes: readonly string[] | undefined;
}

export interface SanitizeOptions {
  /** The elements to keep, in place of the default list. */
  tags?: readonly string[];
  /** The attributes to keep, in place of the default list. */
  attributes?: readonly string[];
}

const checked = optionChecker<SanitizeOptions>("sanitize", ["tags", "attributes"]);

/** Text with none of these parses to itself. */
const NEEDS_PARSING = /[<>&\r\0\u00a0]/;

function cleaned(html: Text, clean: (html: string) => string): Markup | null {
  if (isNil(html)) return null;
  return mapMarkup(raw(html), (text) => raw(NEEDS_PARSING.test(text) ? clean(text) : text));
}

function nameList(names: readonly string[], option: string): readonly string[] {
  if (Array.isArray(names)) return names;
  throw new ArgumentError(`sanitize's ${option} must be a list of names, not ${describeValue(names)}.`);
}

/** Removes the elements, attributes and URL schemes that are not known to be safe. */
export function sanitize(this: RunningView, html: Text, options?: SanitizeOptions): Markup | null {
  const given = checked(options);
  const settings = settingsOf<SanitizeSettings>(this);
  const tags = nameList(given.tags ?? settings.sanitizedAllowedTags ?? DEFAULT_TAGS, "tags");
  const attributes = nameList(
    given.attributes ?? settings.sanitizedAllowedAttributes ?? DEFAULT_ATTRIBUTES,
    "attributes",
  );
  return cleaned(html, (text) => keepAllowed(text, tags, attributes));
}

/** Keeps the harmless declarations of a `style` attribute. */
export function sanitizeCss(css: Text): string {
  return cleanCss(textOf(css));
}

function textIn(nodes: readonly FragmentNode[]): string {
  return nodes.map((node) => (node.type === "text" ? node.value : textIn(node.children))).join("");
}

/** The text of some HTML. Its quotes are not escaped, so give it to a tag helper when it goes in an attribute. */
export function stripTags(html: Text): Markup | null {
  return cleaned(html, (text) => serialize([{ type: "text", value: textIn(parseFragment(text)) }]));
}

function withoutLinks(nodes: readonly FragmentNode[]): FragmentNode[] {
  return nodes.flatMap((node) => {
    if (node.type === "text") return node;
    const children = withoutLinks(node.children);
    const { href: _, ...properties } = node.properties;
    return node.tagName === "a" ? children : { ...node, properties, children };
  });
}

/** Replaces links with their text. The rest is not sanitized, so the result is a string, which prints escaped. */
export function stripLinks(html: Exclude<Text, Markup>): string | null;
export function stripLinks(html: Text): string | Markup | null;
export function stripLinks(html: Text): string | Markup | null {
  if (isUnfinished(html)) return mapMarkup(html, (finished) => stripLinks(finished));
  return isNil(html) ? null : serialize(withoutLinks(parseFragment(String(html))));
}
