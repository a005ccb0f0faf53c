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
  index?: FieldIndex | null;
  namespace?: string | null;

  /** A unit that is left out is sent in a hidden field. */
  order?: readonly DateUnit[];
  discardYear?: boolean;
  discardMonth?: boolean;
  discardDay?: boolean;
  discardHour?: boolean;
  discardMinute?: boolean;
  discardSecond?: boolean;
  includeSeconds?: boolean;
  /** Leaves out a time's hidden date fields. */
  ignoreDate?: boolean;
  /** Sends every unit in a hidden field. */
  useHidden?: boolean;

  startYear?: number;
  endYear?: number;
  /** How far apart the first and last year may be: 1000 unless given. */
  maxYearsAllowed?: number;
  startHour?: number;
  endHour?: number;
  minuteStep?: number;

  yearFormat?: (year: number) => unknown;
  dayFormat?: (day: number) => unknown;
  /** A pattern with `%{name}` and `%{number}` or `%<number>02d`. */
  monthFormatString?: string;
  useMonthNumbers?: boolean;
  useTwoDigitNumbers?: boolean;
  useShortMonth?: boolean;
  addMonthNumbers?: boolean;
  useMonthNames?: readonly (Text | null)[];
  ampm?: boolean;
  locale?: string;

  includeBlank?: boolean;
  prompt?: boolean | Text | { [Unit in DateUnit]?: boolean | Text };
  disabled?: boolean;
  /** `true` gives each select its unit as a class. */
  withCssClasses?: boolean | { [Unit in DateUnit]?: string };
  /** Separators are text, in which only `<br>` is markup. Pass `raw(…)` for more. */
  dateSeparator?: Text;
  timeSeparator?: Text;
  datetimeSeparator?: Text;
}

/** The options of `dateSelect`, `timeSelect` and `datetimeSelect`. */
export interface DateSelectOptions extends SelectDateOptions {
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
