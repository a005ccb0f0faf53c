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

/** An input, bound to no record, for a line of text. */
export const textFieldTag: InputTag = inputTag("text");
/** An input, bound to no record, for a colour. */
export const colorFieldTag: InputTag = inputTag("color");
/** An input, bound to no record, for a search term. */
export const searchFieldTag: InputTag = inputTag("search");
/** An input, bound to no record, for an email address. */
export const emailFieldTag: InputTag = inputTag("email");
/** An input, bound to no record, for a URL. */
export const urlFieldTag: InputTag = inputTag("url");
/** An input, bound to no record, for a telephone number. */
export const telephoneFieldTag: InputTag = inputTag("tel");
/** An input, bound to no record, for a telephone number. */
export const phoneFieldTag: InputTag = telephoneFieldTag;
/** An input, bound to no record, for a number. `in: [1, 5]` gives `min` and `max`. */
export const numberFieldTag: InputTag<NumberRange> = inputTag("number", applyRange);
/** An input, bound to no record, for a number on a slider. `in: [1, 5]` gives `min` and `max`. */
export const rangeFieldTag: InputTag<NumberRange> = inputTag("range", applyRange);
/** An input, bound to no record, for a date. */
export const dateFieldTag: InputTag = timeInputTag("date");
/** An input, bound to no record, for a month of a year. */
export const monthFieldTag: InputTag = timeInputTag("month");
/** An input, bound to no record, for a week of a year. */
export const weekFieldTag: InputTag = timeInputTag("week");
/** An input, bound to no record, for a time of day. */
export const timeFieldTag: TimeInputTag = timeInputTag("time");
/** An input, bound to no record, for a date and time, in the request's time zone. */
export const datetimeFieldTag: TimeInputTag = timeInputTag("datetime-local");
/** An input, bound to no record, for a date and time, in the request's time zone. */
export const datetimeLocalFieldTag: TimeInputTag = datetimeFieldTag;

/** An input, bound to no record, for a value that is sent but not shown. */
export const hiddenFieldTag: InputTag = inputTag("hidden", (attributes) => {
  if (attributes.autocomplete === undefined) attributes.autocomplete = "off";
});

/** An input, bound to no record, for a password. */
export function passwordFieldTag(name = "password", value?: unknown, options?: HtmlAttributes): Markup {
  return input(inputAttributes("password", name, value, options));
}

/** An input, bound to no record, for an upload. */
export function fileFieldTag(name: string, options?: HtmlAttributes): Markup {
  const attributes = inputAttributes("file", name, undefined, options);
  refuseDirectUpload(attributes);
  return input(attributes);
}

function checkableTag(attributes: Attributes, checked: unknown): Markup {
  if (isGiven(checked)) attributes.checked = true;
  return input(attributes);
}

/** A check box, bound to no record. Its value is `"1"` unless given. */
export function checkBoxTag(name: string, options?: HtmlAttributes): Markup;
export function checkBoxTag(name: string, value: unknown, options?: HtmlAttributes): Markup;
export function checkBoxTag(name: string, value: unknown, checked: unknown, options?: HtmlAttributes): Markup;
export function checkBoxTag(name: string, ...args: unknown[]): Markup {
  const options = takeOptions(args, "A form helper");
  const [value = "1", checked] = args;
  return checkableTag(inputAttributes("checkbox", name, value, options), checked);
}

/** The same as `checkBoxTag`. */
export const checkboxTag: typeof checkBoxTag = checkBoxTag;

/** A radio button, bound to no record. */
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
