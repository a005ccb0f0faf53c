import type { RunningView } from "../../context/view.js";
import { type Markup, mapMarkup, raw, safeJoin } from "../../markup/index.js";
import { isBlank, optionChecker, type Text } from "../arguments.js";
import { type SanitizeOptions, sanitize } from "../sanitize/sanitize.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { checkedName, element } from "../tags/element.js";

export interface SimpleFormatOptions {
  /** `false` trusts the text as HTML. */
  sanitize?: boolean;
  /** The elements and attributes to keep. */
  sanitizeOptions?: SanitizeOptions;
  /** The element around each paragraph; `"p"` by default. */
  wrapperTag?: string | null;
}

const checked = optionChecker<SimpleFormatOptions>("simpleFormat", ["sanitize", "sanitizeOptions", "wrapperTag"]);

function paragraphsOf(html: string): string[] {
  if (isBlank(html)) return [""];
  const paragraphs = html.replace(/\r\n?/g, "\n").split(/\n{2,}/);
  if (paragraphs.at(-1) === "") paragraphs.pop();
  return paragraphs.map((paragraph) => paragraph.replace(/(?<!^)\n(?!$)/g, "\n<br />"));
}

/** Sanitizes text, then makes blank lines into paragraphs and other line breaks into `<br />`. */
export function simpleFormat(
  this: RunningView,
  text: Text,
  attributes?: HtmlAttributes | null,
  options?: SimpleFormatOptions,
): Markup {
  const { sanitize: sanitizes, sanitizeOptions, wrapperTag } = checked(options);
  const wrapper = checkedName(wrapperTag ?? "p");
  const content = raw(sanitizes === false ? text : sanitize.call(this, text, sanitizeOptions));
  return mapMarkup(content, (html) =>
    safeJoin(
      paragraphsOf(html).map((paragraph) => element(wrapper, attributes, raw(paragraph))),
      "\n\n",
    ),
  );
}
