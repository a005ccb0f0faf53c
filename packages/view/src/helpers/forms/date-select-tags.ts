import type { View } from "../../context/view.js";
import type { Markup } from "../../markup/index.js";
import { type DateLike, type DateUnit, datePartsOf, partsOfNow, wholeNumber } from "../dates/date-parts.js";
import type { HtmlAttributes } from "../tags/attributes.js";
import { checkedSelectDateOptions, type SelectDateOptions } from "./date-select-options.js";
import { DateSelector } from "./date-selector.js";
import { ownCopy } from "./values.js";

type SelectHelper<Value> = (
  this: View,
  value?: Value,
  options?: SelectDateOptions,
  htmlOptions?: HtmlAttributes,
) => Markup;

/** Without a value these show the present; `null` selects nothing. */
function selectsFor(kind: "date" | "time" | "datetime"): SelectHelper<DateLike> {
  return function (value, options, htmlOptions) {
    const parts = value === undefined ? partsOfNow(this) : datePartsOf(this, value, kind === "date");
    return new DateSelector(this, parts, checkedSelectDateOptions(options), ownCopy(htmlOptions))[kind]();
  };
}

function selectFor(unit: DateUnit, isDayOnly: boolean): SelectHelper<DateLike | number> {
  return function (value, options, htmlOptions) {
    const number = wholeNumber(value);
    const parts = number === undefined ? datePartsOf(this, value, isDayOnly) : { [unit]: number };
    return new DateSelector(this, parts, checkedSelectDateOptions(options), ownCopy(htmlOptions)).unit(unit);
  };
}

export const selectDate: SelectHelper<DateLike> = selectsFor("date");
export const selectTime: SelectHelper<DateLike> = selectsFor("time");
export const selectDatetime: SelectHelper<DateLike> = selectsFor("datetime");
export const selectYear: SelectHelper<DateLike | number> = selectFor("year", true);
export const selectMonth: SelectHelper<DateLike | number> = selectFor("month", true);
export const selectDay: SelectHelper<DateLike | number> = selectFor("day", true);
export const selectHour: SelectHelper<DateLike | number> = selectFor("hour", false);
export const selectMinute: SelectHelper<DateLike | number> = selectFor("minute", false);
export const selectSecond: SelectHelper<DateLike | number> = selectFor("second", false);
