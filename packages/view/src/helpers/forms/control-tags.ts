import { humanize } from "@millrace/model";
import { isPlainObject } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { settingsOf, type View } from "../../context/view.js";
import { type Block, type Markup, type Printable, raw } from "../../markup/index.js";
import { takeBlock } from "../arguments.js";
import { type AssetSource, typedPath } from "../assets/locations.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { type Content, type ContentArguments, element, voidElement } from "../tags/element.js";
import { idForName } from "./names.js";
import { blankOption, promptText } from "./option-tags.js";
import type { FormSettings } from "./settings.js";
import { applySize } from "./shared-attributes.js";
import { type Attributes, contentAndOptions, isBlank, isGiven, ownCopy, shownValue, take, wireText } from "./values.js";

export interface SelectTagOptions extends HtmlAttributes {
  /** Starts with an empty option, or with one that has this text. */
  includeBlank?: boolean | string | Markup;
  /** Starts with an option that has this text, or "Please select" for `true`. */
  prompt?: boolean | string | Markup;
}

/**
 * A select, bound to no record.
 * @example
 * selectTag("size", optionsForSelect(["S", "M", "L"], "M"))
 */
export function selectTag(this: View, name: string, optionTags?: Printable, options?: SelectTagOptions): Markup {
  const attributes = ownCopy(options);
  const prompt = take(attributes, "prompt");
  const includeBlank = take(attributes, "includeBlank");
  const text = wireText(name);
  const listName = attributes.multiple && !text.endsWith("[]") ? `${text}[]` : text;
  return element("select", { name: listName, id: idForName(name), ...attributes }, [
    isGiven(prompt) ? blankOption(promptText(this, prompt)) : null,
    isGiven(includeBlank) ? blankOption(includeBlank) : null,
    optionTags,
  ]);
}

export interface TextAreaTagOptions extends HtmlAttributes {
  /** `false` prints the content as markup. Never use it for text that a user wrote. */
  escape?: boolean;
}

/** A text area, bound to no record. */
export function textAreaTag(name: string, content?: Printable, options?: TextAreaTagOptions): Markup {
  const attributes = ownCopy(options);
  applySize(attributes);
  const text = take(attributes, "escape") === false ? raw(content) : shownValue(content);
  return element("textarea", { name, id: idForName(name), ...attributes }, text);
}

/** The same as `textAreaTag`. */
export const textareaTag: typeof textAreaTag = textAreaTag;

/** A label for the control of this name. */
export function labelTag(block: Block): Markup;
export function labelTag(name?: string | null, ...args: ContentArguments): Markup;
export function labelTag(...args: unknown[]): Markup {
  const block = takeBlock(args);
  const name = wireText(args[0]);
  const [content, attributes] = contentAndOptions(args.slice(1));
  if (attributes.for === undefined && !isBlank(name)) attributes.for = idForName(name);
  return element("label", attributes, block ? captureBlock(block) : (content ?? humanize(name)));
}

/** Moves every spelling of `data-disable-with` to one attribute. */
function applyDisableWith(view: View, attributes: Attributes): void {
  const data = isPlainObject(attributes.data) ? ownCopy(attributes.data) : undefined;
  const spellings = ["disableWith", "disable_with", "disable-with"].map((name) => data && take(data, name));
  const given = [attributes["data-disable-with"], ...spellings].find((text) => text !== undefined && text !== null);
  const text = given ?? (settingsOf<FormSettings>(view).automaticallyDisableSubmitTag && attributes.value);
  if (data) attributes.data = data;
  attributes["data-disable-with"] = text === false ? undefined : text;
}

export type SubmitArguments = [options: HtmlAttributes] | [value?: Content, options?: HtmlAttributes];

/** A submit button, which says "Save changes" unless given a text. */
export function submitTag(this: View, ...args: SubmitArguments): Markup {
  const [value = "Save changes", options] = contentAndOptions(args);
  const attributes: Attributes = { type: "submit", name: "commit", value, ...options };
  applyDisableWith(this, attributes);
  return voidElement("input", attributes);
}

/** A `<button>`, which submits unless given another `type`. */
export function buttonTag(...args: ContentArguments): Markup {
  const block = takeBlock(args);
  const [content, options] = contentAndOptions(args);
  return element(
    "button",
    { name: "button", type: "submit", ...options },
    block ? captureBlock(block) : (content ?? "Button"),
  );
}

/** An image that submits its form. */
export function imageSubmitTag(this: View, source: AssetSource, options?: HtmlAttributes): Markup {
  return voidElement("input", { type: "image", src: typedPath(this, "image", source), ...ownCopy(options) });
}

export type FieldSetArguments = ContentArguments | [legend: Content, block: Block];

/** A `<fieldset>` around a block, with a legend if one is given. */
export function fieldSetTag(...args: FieldSetArguments): Markup {
  const block = takeBlock(args);
  const [legend, attributes] = contentAndOptions(args);
  return element("fieldset", attributes, [
    isBlank(legend) ? null : element("legend", null, legend),
    block && captureBlock(block),
  ]);
}

/** The same as `fieldSetTag`. */
export const fieldsetTag: typeof fieldSetTag = fieldSetTag;
