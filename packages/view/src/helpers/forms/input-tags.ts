import type { View } from "../../context/view.js";
import { type Markup, raw } from "../../markup/index.js";
import { takeOptions } from "../arguments.js";
import type { TimeInputType } from "../dates/input-formats.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { voidElement } from "../tags/element.js";
import { formatTimes } from "./date-fields.js";
import { idForName } from "./names.js";
import { applyRange, refuseDirectUpload } from "./shared-attributes.js";
import type { NumberRange } from "./types.js";
import { type Attributes, isGiven, ownCopy, shownValue } from "./values.js";

type InputTag<Options = unknown> = (
  this: View,
  name: string,
  value?: unknown,
  options?: HtmlAttributes & Options,
) => Markup;
type TimeInputTag = InputTag<{ includeSeconds?: boolean }>;

function inputAttributes(type: string, name: string, value: unknown, options: object | undefined): Attributes {
  return { type, name, id: idForName(name), value, ...ownCopy(options) };
}

function input(attributes: Attributes): Markup {
  attributes.value = shownValue(attributes.value);
  return voidElement("input", attributes);
}

function inputTag<Options>(type: string, prepare?: (attributes: Attributes, view: View) => void): InputTag<Options> {
  return function (this: View, name: string, value?: unknown, options?: HtmlAttributes): Markup {
    const attributes = inputAttributes(type, name, value, options);
    prepare?.(attributes, this);
    return input(attributes);
  };
}

function timeInputTag(type: TimeInputType): TimeInputTag {
  return inputTag(type, (attributes, view) => formatTimes(view, type, attributes, true));
}

export const textFieldTag: InputTag = inputTag("text");
export const colorFieldTag: InputTag = inputTag("color");
export const searchFieldTag: InputTag = inputTag("search");
export const emailFieldTag: InputTag = inputTag("email");
export const urlFieldTag: InputTag = inputTag("url");
export const telephoneFieldTag: InputTag = inputTag("tel");
export const phoneFieldTag: InputTag = telephoneFieldTag;
export const numberFieldTag: InputTag<NumberRange> = inputTag("number", applyRange);
export const rangeFieldTag: InputTag<NumberRange> = inputTag("range", applyRange);
export const dateFieldTag: InputTag = timeInputTag("date");
export const monthFieldTag: InputTag = timeInputTag("month");
export const weekFieldTag: InputTag = timeInputTag("week");
export const timeFieldTag: TimeInputTag = timeInputTag("time");
export const datetimeFieldTag: TimeInputTag = timeInputTag("datetime-local");
export const datetimeLocalFieldTag: TimeInputTag = datetimeFieldTag;

export const hiddenFieldTag: InputTag = inputTag("hidden", (attributes) => {
  if (attributes.autocomplete === undefined) attributes.autocomplete = "off";
});

export function passwordFieldTag(name = "password", value?: unknown, options?: HtmlAttributes): Markup {
  return input(inputAttributes("password", name, value, options));
}

export function fileFieldTag(name: string, options?: HtmlAttributes): Markup {
  const attributes = inputAttributes("file", name, undefined, options);
  refuseDirectUpload(attributes);
  return input(attributes);
}

function checkableTag(attributes: Attributes, checked: unknown): Markup {
  if (isGiven(checked)) attributes.checked = true;
  return input(attributes);
}

export function checkBoxTag(name: string, options?: HtmlAttributes): Markup;
export function checkBoxTag(name: string, value: unknown, options?: HtmlAttributes): Markup;
export function checkBoxTag(name: string, value: unknown, checked: unknown, options?: HtmlAttributes): Markup;
export function checkBoxTag(name: string, ...args: unknown[]): Markup {
  const options = takeOptions(args, "A form helper");
  const [value = "1", checked] = args;
  return checkableTag(inputAttributes("checkbox", name, value, options), checked);
}

export const checkboxTag: typeof checkBoxTag = checkBoxTag;

export function radioButtonTag(name: string, value: unknown, options?: HtmlAttributes): Markup;
export function radioButtonTag(name: string, value: unknown, checked: unknown, options?: HtmlAttributes): Markup;
export function radioButtonTag(name: string, value: unknown, ...args: unknown[]): Markup {
  const options = { id: `${idForName(name)}_${idForName(value)}`, ...ownCopy(takeOptions(args, "A form helper")) };
  return checkableTag(inputAttributes("radio", name, value, options), args[0]);
}

/** A hidden field whose value only UTF-8 can hold, which makes old browsers send the form in UTF-8. */
export function utf8EnforcerTag(): Markup {
  return raw('<input name="utf8" type="hidden" value="&#x2713;" autocomplete="off" />');
}
