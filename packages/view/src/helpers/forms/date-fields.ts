import type { View } from "../../context/view.js";
import type { Markup } from "../../markup/index.js";
import { isNil } from "../arguments.js";
import { type DateParts, datePartsOf, partsOfNow, UNITS } from "../dates/date-parts.js";
import { inputText, type TimeInputType } from "../dates/input-formats.js";
import { checkedDateSelectOptions, type DateSelectOptions } from "./date-select-options.js";
import { DateSelector } from "./date-selector.js";
import type { FieldScope } from "./field.js";
import { type InputField, inputOfType } from "./input-fields.js";
import { placedField } from "./select-fields.js";
import type { FieldIndex, FieldOptions, TextFieldOptions, TimeFieldOptions } from "./types.js";
import { type Attributes, isGiven, ownCopy, take } from "./values.js";

const INSTANT = /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/;

/** Text is shown as it was typed, unless it has an offset, which no input accepts. */
function shownTime(view: View, type: TimeInputType, value: unknown, includesSeconds: boolean): unknown {
  return typeof value === "string" && !INSTANT.test(value) ? value : inputText(view, type, value, includesSeconds);
}

/** Puts an input's `value`, `min` and `max` in the form that its type needs. */
export function formatTimes(view: View, type: TimeInputType, attributes: Attributes, keepsTextBounds = false): void {
  const includesSeconds = take(attributes, "includeSeconds") !== false;
  const formatBound = keepsTextBounds ? shownTime : inputText;
  attributes.value = shownTime(view, type, attributes.value, includesSeconds) ?? null;
  attributes.min = formatBound(view, type, attributes.min, includesSeconds);
  attributes.max = formatBound(view, type, attributes.max, includesSeconds);
}

function timeInput<Options extends object>(type: TimeInputType): InputField<Options> {
  return inputOfType(type, (attributes, field) => {
    if (attributes.value === undefined) attributes.value = field.typedValue;
    formatTimes(field.view, type, attributes);
  });
}

export const dateField: InputField<TextFieldOptions> = timeInput("date");
export const monthField: InputField<TextFieldOptions> = timeInput("month");
export const weekField: InputField<TextFieldOptions> = timeInput("week");
export const timeField: InputField<TimeFieldOptions> = timeInput("time");
export const datetimeField: InputField<TimeFieldOptions> = timeInput("datetime-local");

type DateSelect = (
  scope: FieldScope,
  method: string,
  options?: DateSelectOptions,
  htmlOptions?: FieldOptions,
) => Markup;

function defaultParts(view: View, options: DateSelectOptions, isDayOnly: boolean): DateParts | undefined {
  const isOptional = options.includeBlank || isGiven(options.prompt);
  if (isOptional) return undefined;
  const given = datePartsOf(view, options.default, isDayOnly);
  const now = partsOfNow(view);
  return Object.fromEntries(UNITS.map((unit) => [unit, given?.[unit] ?? now[unit]]));
}

function selectsFor(kind: "date" | "time" | "datetime"): DateSelect {
  return (scope, method, given, htmlOptions) => {
    const { view } = scope;
    const options = checkedDateSelectOptions(given);
    const attributes = ownCopy(htmlOptions);
    const field = placedField(scope, method, options as Attributes, attributes);
    const isDayOnly = kind === "date";
    const parts =
      options.selected === undefined
        ? (datePartsOf(view, field.typedValue, isDayOnly) ??
          datePartsOf(view, field.value, isDayOnly) ??
          defaultParts(view, options, isDayOnly))
        : datePartsOf(view, options.selected, isDayOnly);
    const naming: DateSelectOptions = {
      prefix: options.prefix ?? field.objectName,
      fieldName: field.method,
      includePosition: true,
      index: field.index as FieldIndex | undefined,
      namespace: isNil(field.namespace) ? undefined : String(field.namespace),
    };
    return field.markingErrors(new DateSelector(view, parts, { ...options, ...naming }, attributes)[kind]());
  };
}

export const dateSelect: DateSelect = selectsFor("date");
export const timeSelect: DateSelect = selectsFor("time");
export const datetimeSelect: DateSelect = selectsFor("datetime");
