import { ArgumentError, describeValue } from "@millrace/support";

/** What a clock and a calendar in some time zone show. */
export interface WallClock {
  year: number;
  /** 1 to 12. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  millisecond: number;
  /** 0 is Sunday. */
  weekday: number;
  /** Minutes east of UTC. */
  offset: number;
}

type NameStyle = "longOffset" | "short";

/** Zone names ignore case, so a visitor could otherwise fill the cache with spellings. */
const MOST_FORMATTERS = 1000;
const OFFSET = /([+\u2212-])(\d\d):(\d\d)(?::(\d\d))?$/;

/** Each knows the abbreviations of the zones near it. */
const ZONE_NAME_LOCALES = ["en-US", "en-GB", "en-AU", "en-IN", "en-ZA", "en-CA", "en-SG", "en-HK", "ja"];

const formatters = new Map<string, Intl.DateTimeFormat>();

function formatterFor(timeZone: string, timeZoneName: NameStyle, locale = "en-US"): Intl.DateTimeFormat {
  const key = `${locale} ${timeZoneName} ${timeZone}`;
  let formatter = formatters.get(key);
  if (formatter) return formatter;
  try {
    formatter = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName, year: "numeric" });
  } catch (cause) {
    throw new ArgumentError(`${describeValue(timeZone)} is not a time zone. Use a name such as "Europe/Paris".`, {
      cause,
    });
  }
  if (formatters.size >= MOST_FORMATTERS) formatters.clear();
  formatters.set(key, formatter);
  return formatter;
}

function offsetInSeconds(date: Date, timeZone: string): number {
  const match = timeZone === "UTC" ? null : OFFSET.exec(formatterFor(timeZone, "longOffset").format(date));
  if (!match) return 0;
  const [, sign, hours, minutes, seconds = 0] = match;
  return (sign === "+" ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

export function wallClock(date: Date, timeZone: string): WallClock {
  const offset = offsetInSeconds(date, timeZone);
  const shifted = new Date(date.getTime() + offset * 1000);
  return {
    year: shifted.getUTCFullYear(),
    month: shifted.getUTCMonth() + 1,
    day: shifted.getUTCDate(),
    hour: shifted.getUTCHours(),
    minute: shifted.getUTCMinutes(),
    second: shifted.getUTCSeconds(),
    millisecond: shifted.getUTCMilliseconds(),
    weekday: shifted.getUTCDay(),
    offset: Math.trunc(offset / 60),
  };
}

/** `EDT` where `Intl` has such a name, and `GMT+7` elsewhere. */
export function zoneAbbreviation(date: Date, timeZone: string): string {
  // The first use of Intl loads megabytes of data.
  if (timeZone === "UTC") return timeZone;
  const nameIn = (locale: string): string =>
    formatterFor(timeZone, "short", locale)
      .formatToParts(date)
      .find(({ type }) => type === "timeZoneName")?.value ?? timeZone;
  for (const locale of ZONE_NAME_LOCALES) {
    const name = nameIn(locale);
    if (/^[A-Z]+$/.test(name)) return name;
  }
  return nameIn("en-US");
}

/** Whether text starts with a day that its month lacks, such as 30 February, which `Date` reads as a day in March. */
export function namesMissingDay(value: unknown): boolean {
  const [day] = (typeof value === "string" && /^\d{4}-\d\d-\d\d/.exec(value)) || [];
  return day !== undefined && !new Date(day).toJSON()?.startsWith(day);
}
