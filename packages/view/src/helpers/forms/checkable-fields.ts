import { later } from "../../context/view.js";
import { joinMarkup, type Markup } from "../../markup/index.js";
import { isNil } from "../arguments.js";
import { voidElement } from "../tags/element.js";
import { Field, type FieldScope } from "./field.js";
import { hiddenInput } from "./shared-attributes.js";
import type { CheckBoxOptions, FieldOptions } from "./types.js";
import { type Attributes, isGiven, isList, ownCopy, shownValue, take, wireText, wireTexts } from "./values.js";

function holds(value: unknown, checkedValue: unknown): boolean {
  if (isNil(value)) return false;
  if (typeof value === "boolean") return value === isGiven(checkedValue);
  return isList(value) ? wireTexts(value).has(wireText(checkedValue)) : wireText(value) === wireText(checkedValue);
}

function checkable(
  field: Field,
  type: string,
  attributes: Attributes,
  value: unknown,
  isChosen: () => boolean,
): Markup {
  const { checked } = attributes;
  attributes.type = type;
  attributes.value = shownValue(value);
  attributes.checked = checked === undefined ? isChosen() : checked === true || checked === "checked";
  return field.markingErrors(voidElement("input", attributes));
}

export type CheckBoxArguments = [options?: CheckBoxOptions | null, checkedValue?: unknown, uncheckedValue?: unknown];

export function checkBox(scope: FieldScope, method: string, ...args: CheckBoxArguments): Markup {
  const [options, checkedValue = "1", uncheckedValue = "0"] = args;
  const attributes = ownCopy(options);
  const field = new Field(scope, method, attributes);
  const ids = attributes.checked === undefined ? field.associatedIds() : undefined;
  if (ids) {
    return later(field.view, ids, (held) =>
      checkBox(scope, method, { ...options, checked: holds(held, checkedValue) }, checkedValue, uncheckedValue),
    );
  }
  const includesHidden = (take(attributes, "includeHidden") ?? true) && isGiven(uncheckedValue);
  field.identify(attributes, isGiven(attributes.multiple) ? checkedValue : undefined);
  take(attributes, "multiple");
  const control = checkable(field, "checkbox", attributes, checkedValue, () => holds(field.value, checkedValue));
  return includesHidden ? joinMarkup(hiddenInput(attributes, uncheckedValue), control) : control;
}

export function radioButton(scope: FieldScope, method: string, value: unknown, options?: FieldOptions): Markup {
  const attributes = ownCopy(options);
  const field = new Field(scope, method, attributes);
  field.identify(attributes, value);
  return checkable(field, "radio", attributes, value, () => wireText(field.value) === wireText(value));
}
