import { hostOf, settingsOf } from "../../context/view.js";
import { joinMarkup, type Markup } from "../../markup/index.js";
import { element, voidElement } from "../tags/element.js";
import { Field, type FieldScope } from "./field.js";
import type { FormSettings } from "./settings.js";
import { applyRange, applySize, hiddenInput, refuseDirectUpload } from "./shared-attributes.js";
import type { FieldOptions, FileFieldOptions, NumberRange, TextFieldOptions } from "./types.js";
import { type Attributes, isGiven, ownCopy, shownValue, take } from "./values.js";

export type InputField<Options> = (scope: FieldScope, method: string, options?: Options) => Markup;

const HEX_COLOR = /^#[\da-f]{6}$/i;

function translatePlaceholder(field: Field, attributes: Attributes): void {
  if (attributes.placeholder === true) attributes.placeholder = field.translation("placeholder");
  else if (attributes.placeholder === false) attributes.placeholder = undefined;
}

function input(field: Field, type: string, attributes: Attributes): Markup {
  translatePlaceholder(field, attributes);
  if (attributes.size === undefined) attributes.size = attributes.maxlength;
  attributes.type ??= type;
  attributes.value = shownValue(attributes.value === undefined ? field.typedValue : attributes.value);
  const markup = voidElement("input", field.identify(attributes));
  return attributes.type === "hidden" ? markup : field.markingErrors(markup);
}

/** Makes the helper for one type of input. `prepare` turns that type's own options into attributes. */
export function inputOfType<Options extends object = TextFieldOptions>(
  type: string,
  prepare?: (attributes: Attributes, field: Field) => void,
): InputField<Options> {
  return (scope: FieldScope, method: string, options?: Options): Markup => {
    const attributes = ownCopy(options);
    const field = new Field(scope, method, attributes);
    prepare?.(attributes, field);
    return input(field, type, attributes);
  };
}

export const textField: InputField<TextFieldOptions> = inputOfType("text");
export const emailField: InputField<TextFieldOptions> = inputOfType("email");
export const urlField: InputField<TextFieldOptions> = inputOfType("url");
export const telephoneField: InputField<TextFieldOptions> = inputOfType("tel");
export const numberField: InputField<TextFieldOptions & NumberRange> = inputOfType("number", applyRange);
export const rangeField: InputField<FieldOptions & NumberRange> = inputOfType("range", applyRange);

export const passwordField: InputField<TextFieldOptions> = inputOfType("password", (attributes) => {
  attributes.value ??= null;
});

export const hiddenField: InputField<FieldOptions> = inputOfType("hidden", (attributes) => {
  if (attributes.autocomplete === undefined) attributes.autocomplete = "off";
});

export const colorField: InputField<FieldOptions> = inputOfType("color", (attributes, field) => {
  if (isGiven(attributes.value)) return;
  const color = field.typedValue;
  attributes.value = typeof color === "string" && HEX_COLOR.test(color) ? color.toLowerCase() : "#000000";
});

export const searchField: InputField<TextFieldOptions> = inputOfType("search", (attributes, field) => {
  if (isGiven(attributes.autosave)) attributes.results ??= 10;
  if (attributes.autosave === true) {
    const hostname = hostOf(field.view).request?.host.replace(/:\d+$/, "");
    attributes.autosave = hostname?.split(".").reverse().join(".");
  }
  if (isGiven(attributes.onsearch) && attributes.incremental === undefined) attributes.incremental = true;
});

export function fileField(scope: FieldScope, method: string, options?: FileFieldOptions): Markup {
  const attributes = ownCopy(options);
  const field = new Field(scope, method, attributes);
  const includesHidden =
    take(attributes, "includeHidden") ?? settingsOf<FormSettings>(scope.view).multipleFileFieldIncludeHidden;
  refuseDirectUpload(attributes);
  attributes.value ??= null;
  const control = input(field, "file", attributes);
  return isGiven(attributes.multiple) && includesHidden ? joinMarkup(hiddenInput(attributes, ""), control) : control;
}

export function textArea(scope: FieldScope, method: string, options?: TextFieldOptions): Markup {
  const attributes = ownCopy(options);
  const field = new Field(scope, method, attributes);
  const value = take(attributes, "value");
  translatePlaceholder(field, attributes);
  applySize(attributes);
  const content = shownValue(value === undefined ? field.typedValue : value);
  return field.markingErrors(element("textarea", field.identify(attributes), content));
}
