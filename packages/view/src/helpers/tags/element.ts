import { ArgumentError, describeValue } from "@millrace/support";
import { type Block, escapeHtml, joinMarkup, Markup, type Printable, raw } from "../../markup/index.js";
import { attributesHtml, concatHtml, type Html, type HtmlAttributes } from "./attributes.js";

const ELEMENT_NAME = /^[A-Za-z][\w:.\u00b7\u00c0-\ud7ff-]*$/;

type Attributes = HtmlAttributes | null | undefined;

/** Checks an element name that did not come from this package. */
export function checkedName(name: unknown): string {
  if (typeof name === "string" && ELEMENT_NAME.test(name)) return name;
  throw new ArgumentError(
    `${describeValue(name)} is not an element name. A name starts with a letter, and goes on with letters, ` +
      "digits, hyphens, underscores, colons and dots.",
  );
}

/** Puts content between two pieces of HTML. */
export function enclose(start: Html, content: Printable, end: string): Markup {
  if (typeof start === "string") {
    if (typeof content === "string") return new Markup(start + escapeHtml(content) + end);
    if (content instanceof Markup && content.parts === undefined) return new Markup(start + content.text + end);
  }
  return joinMarkup(raw(start), content, new Markup(end));
}

function startTag(name: string, attributes: Attributes, ending: string, escapes: boolean): Html {
  return concatHtml(concatHtml(`<${name}`, attributesHtml(attributes, escapes)), ending);
}

export function element(name: string, attributes: Attributes, content?: Printable, escapes = true): Markup {
  // Browsers drop the first line break of a textarea, which must not be one of the content's own.
  const start = startTag(name, attributes, name === "textarea" ? ">\n" : ">", escapes);
  return enclose(start, escapes ? content : raw(content), `</${name}>`);
}

export function voidElement(name: string, attributes: Attributes, escapes = true): Markup {
  return raw(startTag(name, attributes, " />", escapes));
}

export function openTag(name: string, attributes: Attributes, escapes = true): Markup {
  return raw(startTag(name, attributes, ">", escapes));
}

export type Content = string | number | Markup | PromiseLike<unknown> | null | undefined;

/** Content and options, either of which may be left out, and a block that gives the content instead. */
export type ContentArguments<BlockArgs extends readonly unknown[] = [], Options = HtmlAttributes> =
  | [block: Block<BlockArgs>]
  | [options: Options, block?: Block<BlockArgs>]
  | [content?: Content, options?: Options, block?: Block<BlockArgs>];
