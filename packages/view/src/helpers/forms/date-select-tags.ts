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

/** Selects for a year, month and day, bound to no record. They show the present unless given a value. */
export const selectDate: SelectHelper<DateLike> = selectsFor("date");
/** Selects for an hour and minute, bound to no record. They show the present unless given a value. */
export const selectTime: SelectHelper<DateLike> = selectsFor("time");
/** Selects for a date and time, bound to no record. They show the present unless given a value. */
export const selectDatetime: SelectHelper<DateLike> = selectsFor("datetime");
/** A select of years, bound to no record. It takes a time or a number. */
export const selectYear: SelectHelper<DateLike | number> = selectFor("year", true);
/** A select of months, bound to no record. It takes a time or a number. */
export const selectMonth: SelectHelper<DateLike | number> = selectFor("month", true);
/** A select of days, bound to no record. It takes a time or a number. */
export const selectDay: SelectHelper<DateLike | number> = selectFor("day", true);
/** A select of hours, bound to no record. It takes a time or a number. */
export const selectHour: SelectHelper<DateLike | number> = selectFor("hour", false);
/** A select of minutes, bound to no record. It takes a time or a number. */
export const selectMinute: SelectHelper<DateLike | number> = selectFor("minute", false);
/** A select of seconds, bound to no record. It takes a time or a number. */
export const selectSecond: SelectHelper<DateLike | number> = selectFor("second", false);
