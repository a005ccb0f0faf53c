import type { TranslationTree } from "./types.js";

type Style = Intl.DateTimeFormatOptions;

/** Each field has one digit, which shows whether a locale pads it. */
const SAMPLE = Date.UTC(2033, 3, 5, 3, 4, 6);
const A_SUNDAY = Date.UTC(2033, 0, 2);
const DAY = 86_400_000;
const DAY_AND_MONTH: Style = { day: "numeric", month: "short" };
const NUMBERED: Readonly<Record<string, string>> = { day: "d", month: "m", minute: "M", second: "S" };

/** `strftime` knows only the Gregorian calendar and Western digits. */
function formatterOf(locale: string, style: Style): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(locale, { ...style, timeZone: "UTC", calendar: "gregory", numberingSystem: "latn" });
}

const partOf = (formatter: Intl.DateTimeFormat, time: number, type: string): string =>
  formatter.formatToParts(time).find((part) => part.type === type)?.value ?? "";

/** The names as they stand in a date, which in many languages is not how they stand alone. */
function monthNames(locale: string, month: "long" | "short"): (string | null)[] {
  const inDate = formatterOf(locale, { day: "numeric", month });
  const alone = formatterOf(locale, { month });
  const names = Array.from({ length: 12 }, (_, index) => {
    const time = Date.UTC(2033, index, 5);
    const name = partOf(inDate, time, "month");
    return /^\d+$/.test(name) ? alone.format(time) : name;
  });
  return [null, ...names];
}

function dayNames(locale: string, weekday: "long" | "short"): string[] {
  const formatter = formatterOf(locale, { weekday });
  return Array.from({ length: 7 }, (_, index) => formatter.format(A_SUNDAY + index * DAY));
}

function patternOf(locale: string, style: Style): string {
  const parts = formatterOf(locale, style).formatToParts(SAMPLE);
  const hour = parts.some(({ type }) => type === "dayPeriod") ? "I" : "H";
  const directives = parts.map(({ type, value }) => {
    const letter = type === "hour" ? hour : NUMBERED[type];
    if (letter && /^\d+$/.test(value)) return value.length === 1 ? `%-${letter}` : `%${letter}`;
    if (type === "month") return style.dateStyle === "long" ? "%B" : "%b";
    if (type === "dayPeriod") return value === value.toUpperCase() ? "%p" : "%P";
    return type === "year" ? "%Y" : value.replaceAll("%", "%%").replaceAll("\u202f", " ");
  });
  return directives.join("");
}

/** What a locale file has under `date`. */
export function intlDates(locale: string): TranslationTree {
  const numeric: Style = { year: "numeric", month: "2-digit", day: "2-digit" };
  const units = formatterOf(locale, numeric)
    .formatToParts(SAMPLE)
    .map(({ type }) => type);
  return {
    formats: {
      default: patternOf(locale, numeric),
      short: patternOf(locale, DAY_AND_MONTH),
      long: patternOf(locale, { dateStyle: "long" }),
    },
    day_names: dayNames(locale, "long"),
    abbr_day_names: dayNames(locale, "short"),
    month_names: monthNames(locale, "long"),
    abbr_month_names: monthNames(locale, "short"),
    order: units.filter((unit) => unit in numeric),
  };
}

/** What a locale file has under `time`. */
export function intlTimes(locale: string): TranslationTree {
  const twelveHours = formatterOf(locale, { hour: "numeric", hour12: true });
  return {
    formats: {
      default: patternOf(locale, { dateStyle: "medium", timeStyle: "medium" }),
      short: patternOf(locale, { ...DAY_AND_MONTH, hour: "numeric", minute: "2-digit" }),
      long: patternOf(locale, { dateStyle: "long", timeStyle: "short" }),
    },
    am: partOf(twelveHours, SAMPLE + DAY / 4, "dayPeriod"),
    pm: partOf(twelveHours, SAMPLE + DAY / 2, "dayPeriod"),
  };
}
