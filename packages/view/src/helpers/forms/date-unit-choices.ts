import { ArgumentError, describeValue } from "@millrace/support";
import { translatorOf } from "../../context/localization.js";
import type { View } from "../../context/view.js";
import { joinMarkup, type Printable } from "../../markup/index.js";
import { type DateUnit, padded, partsOfNow, wholeNumber } from "../dates/date-parts.js";
import type { SelectDateOptions } from "./date-select-options.js";

/** The options of one unit's select. */
export interface UnitChoices {
  readonly numbers: readonly number[];
  value(number: number): string;
  text(number: number): Printable;
}

type NumericOption = "startYear" | "endYear" | "maxYearsAllowed" | "startHour" | "endHour" | "minuteStep";

const YEARS_EITHER_SIDE = 5;
const MOST_YEARS = 1000;
const MONTH_PATTERN = /(%\{(?:name|number)\}|%<(?:name|number)>\d{0,2}[ds]|%%)/;

function numberOption(
  options: SelectDateOptions,
  name: NumericOption,
  min = -Infinity,
  max = Infinity,
): number | undefined {
  const given = options[name];
  if (given === undefined || given === null) return undefined;
  const number = wholeNumber(given);
  if (number !== undefined && number >= min && number <= max) return number;
  const range = Number.isFinite(max) ? ` from ${min} to ${max}` : "";
  throw new ArgumentError(`${name} must be a whole number${range}, not ${describeValue(given)}.`);
}

function range(first: number, last: number, step = 1): number[] {
  return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, index) => first + index * step);
}

function years(view: View, options: SelectDateOptions, selected: number | undefined): number[] {
  const middle = selected || partsOfNow(view).year!;
  const first = numberOption(options, "startYear") ?? middle - YEARS_EITHER_SIDE;
  const last = numberOption(options, "endYear") ?? middle + YEARS_EITHER_SIDE;
  const most = numberOption(options, "maxYearsAllowed") ?? MOST_YEARS;
  if (Math.abs(last - first) <= most) return range(first, last, first < last ? 1 : -1);
  throw new ArgumentError(
    `A select of the years from ${first} to ${last} spans more than ${most}. ` +
      "Check startYear and endYear, or raise maxYearsAllowed.",
  );
}

function formatMonth(pattern: string, number: number, name: unknown): Printable {
  const pieces = pattern.split(MONTH_PATTERN).map((piece, index) => {
    if (index % 2 === 0) return piece;
    if (piece === "%%") return "%";
    if (piece.includes("name")) return name;
    const width = /\d+/.exec(piece)?.[0] ?? "";
    return String(number).padStart(Number(width), width.startsWith("0") ? "0" : " ");
  });
  return joinMarkup(pieces);
}

function monthText(view: View, options: SelectDateOptions): (month: number) => Printable {
  if (options.useMonthNumbers) return String;
  if (options.useTwoDigitNumbers) return padded;
  const key = options.useShortMonth ? "date.abbr_month_names" : "date.month_names";
  const names: unknown = options.useMonthNames ?? translatorOf(view, options.locale).find(key);
  if (!Array.isArray(names)) throw new ArgumentError(`Month names must be a list, not ${describeValue(names)}.`);
  // Locale files start their lists with an empty entry, so that January is at 1.
  const nameOf = (month: number): unknown => names[names.length > 12 ? month : month - 1];
  const pattern = options.addMonthNumbers ? "%{number} - %{name}" : options.monthFormatString;
  return pattern ? (month) => formatMonth(pattern, month, nameOf(month)) : nameOf;
}

const twelveHourText = (hour: number): string => `${padded(hour % 12 || 12)} ${hour < 12 ? "AM" : "PM"}`;

export function choicesFor(
  view: View,
  unit: DateUnit,
  options: SelectDateOptions,
  selected: number | undefined,
): UnitChoices {
  switch (unit) {
    case "year":
      return { numbers: years(view, options, selected), value: String, text: options.yearFormat ?? String };
    case "month":
      return { numbers: range(1, 12), value: String, text: monthText(view, options) };
    case "day":
      return {
        numbers: range(1, 31),
        value: String,
        text: options.dayFormat ?? (options.useTwoDigitNumbers ? padded : String),
      };
    case "hour": {
      const numbers = range(
        numberOption(options, "startHour", 0, 23) ?? 0,
        numberOption(options, "endHour", 0, 23) ?? 23,
      );
      return { numbers, value: padded, text: options.ampm ? twelveHourText : padded };
    }
    case "minute":
      return { numbers: range(0, 59, numberOption(options, "minuteStep", 1, 60)), value: padded, text: padded };
    case "second":
      return { numbers: range(0, 59), value: padded, text: padded };
  }
}
