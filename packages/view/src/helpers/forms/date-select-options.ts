import type { Markup } from "../../markup/index.js";
import { optionChecker } from "../arguments.js";
import type { DateLike, DateUnit } from "../dates/date-parts.js";
import type { FieldIndex } from "./types.js";

type Text = string | Markup;

/** The options of `selectDate`, `selectYear` and the others that need no model. */
export interface SelectDateOptions {
  /** The name's first part, `date` unless given. */
  prefix?: string;
  /** The name's last part, in place of `year`, `month` and so on. */
  fieldName?: string;
  /** Names the select by its prefix alone. */
  discardType?: boolean;
  /** Adds `(1i)` to the year's name, `(2i)` to the month's, and so on. */
  includePosition?: boolean;
  /** Goes between the prefix and the unit in each name. */
  index?: FieldIndex | null;
  /** A prefix for ids. */
  namespace?: string | null;

  /** A unit that is left out is sent in a hidden field. */
  order?: readonly DateUnit[];
  /** Sends the year in a hidden field. */
  discardYear?: boolean;
  /** Sends the month in a hidden field. */
  discardMonth?: boolean;
  /** Sends the day in a hidden field. */
  discardDay?: boolean;
  /** Sends the hour in a hidden field. */
  discardHour?: boolean;
  /** Sends the minute in a hidden field. */
  discardMinute?: boolean;
  /** Sends the second in a hidden field. */
  discardSecond?: boolean;
  /** Adds a select for the second. */
  includeSeconds?: boolean;
  /** Leaves out a time's hidden date fields. */
  ignoreDate?: boolean;
  /** Sends every unit in a hidden field. */
  useHidden?: boolean;

  /** The first year offered; five before the selected one by default. */
  startYear?: number;
  /** The last year offered; five after the selected one by default. */
  endYear?: number;
  /** How far apart the first and last year may be: 1000 unless given. */
  maxYearsAllowed?: number;
  /** The first hour offered, from 0. */
  startHour?: number;
  /** The last hour offered, up to 23. */
  endHour?: number;
  /** Offers only every so many minutes. */
  minuteStep?: number;

  /** Gives the text of a year. */
  yearFormat?: (year: number) => unknown;
  /** Gives the text of a day. */
  dayFormat?: (day: number) => unknown;
  /** A pattern with `%{name}` and `%{number}` or `%<number>02d`. */
  monthFormatString?: string;
  /** Shows months as numbers. */
  useMonthNumbers?: boolean;
  /** Shows months and days as `01`, `02` and so on. */
  useTwoDigitNumbers?: boolean;
  /** Shows months by their short names. */
  useShortMonth?: boolean;
  /** Shows months as `1 - January`. */
  addMonthNumbers?: boolean;
  /** The names of the twelve months. */
  useMonthNames?: readonly (Text | null)[];
  /** Shows hours from `12 AM` to `11 PM`. */
  ampm?: boolean;
  /** In place of the render's locale. */
  locale?: string;

  /** Starts each select with an empty option. */
  includeBlank?: boolean;
  /** Starts each select with a prompt: `true` for the unit's name, a text, or one for each unit. */
  prompt?: boolean | Text | { [Unit in DateUnit]?: boolean | Text };
  /** Disables the selects and their hidden fields. */
  disabled?: boolean;
  /** `true` gives each select its unit as a class. */
  withCssClasses?: boolean | { [Unit in DateUnit]?: string };
  /** Separators are text, in which only `<br>` is markup. Pass `raw(…)` for more. */
  dateSeparator?: Text;
  /** Between hour, minute and second; `" : "` by default. */
  timeSeparator?: Text;
  /** Between the date and the time; a dash by default. */
  datetimeSeparator?: Text;
}

/** The options of `dateSelect`, `timeSelect` and `datetimeSelect`. */
export interface DateSelectOptions extends SelectDateOptions {
  /** The object to read, in place of the form's model. */
  object?: object | null;
  /** What to show in place of the attribute. */
  selected?: DateLike;
  /** What to show while the attribute has no value. Missing parts are the present's. */
  default?: DateLike;
}

const NAMES = [
  "prefix",
  "fieldName",
  "discardType",
  "includePosition",
  "index",
  "namespace",
  "order",
  "discardYear",
  "discardMonth",
  "discardDay",
  "discardHour",
  "discardMinute",
  "discardSecond",
  "includeSeconds",
  "ignoreDate",
  "useHidden",
  "startYear",
  "endYear",
  "maxYearsAllowed",
  "startHour",
  "endHour",
  "minuteStep",
  "yearFormat",
  "dayFormat",
  "monthFormatString",
  "useMonthNumbers",
  "useTwoDigitNumbers",
  "useShortMonth",
  "addMonthNumbers",
  "useMonthNames",
  "ampm",
  "locale",
  "includeBlank",
  "prompt",
  "disabled",
  "withCssClasses",
  "dateSeparator",
  "timeSeparator",
  "datetimeSeparator",
] as const;

const OWNER = "A date select (whose HTML attributes go in the next argument)";

export const checkedSelectDateOptions = optionChecker<SelectDateOptions>(OWNER, NAMES);
export const checkedDateSelectOptions = optionChecker<DateSelectOptions>(OWNER, [
  ...NAMES,
  "object",
  "selected",
  "default",
]);
