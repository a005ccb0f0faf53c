import { ArgumentError, describeValue } from "@millrace/support";
import { timeZoneOf } from "../../context/localization.js";
import type { RunningView } from "../../context/view.js";
import { namesMissingDay, wallClock } from "../../i18n/wall-clock.js";

export const UNITS = ["year", "month", "day", "hour", "minute", "second"] as const;
export type DateUnit = (typeof UNITS)[number];

/** A date or a time as people read it, any part of which may be missing. January is month 1. */
export type DateParts = { [Unit in DateUnit | "millisecond"]?: number | undefined };

/** A `Date`, ISO 8601 text, or parts such as `{ year: 2031, month: 4 }`. */
export type DateLike = Date | string | DateParts | null | undefined;

const DAY = 86_400_000;
const ISO_DATE = /^(\d{4,6})-(\d\d)-(\d\d)(?:[T ](.+))?$/;
const ISO_TIME = /^(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?(Z|[+-]\d\d:\d\d)?$/;

const isValidDate = (value: unknown): value is Date => value instanceof Date && !Number.isNaN(value.getTime());

export function wholeNumber(value: unknown): number | undefined {
  if (typeof value === "string") return /^-?\d{1,9}$/.test(value) ? Number(value) : undefined;
  return Number.isSafeInteger(value) ? (value as number) : undefined;
}

function partsOfText(text: string, timeZone: string): DateParts | undefined {
  const date = ISO_DATE.exec(text);
  const day = date ? { year: Number(date[1]), month: Number(date[2]), day: Number(date[3]) } : undefined;
  if (date && date[4] === undefined) return day;
  const time = ISO_TIME.exec(date?.[4] ?? text);
  if (!time) return undefined;
  const [, hour, minute, second = 0, fraction = "0", offset] = time;
  if (date && offset) return namesMissingDay(text) ? undefined : partsOf(new Date(text), timeZone, false);
  const millisecond = Number(fraction.padEnd(3, "0").slice(0, 3));
  return { ...day, hour: Number(hour), minute: Number(minute), second: Number(second), millisecond };
}

function partsOf(value: unknown, timeZone: string, isDayOnly: boolean): DateParts | undefined {
  if (typeof value === "string") return partsOfText(value, timeZone);
  if (typeof value !== "object" || value === null) return undefined;
  if (value instanceof Date) {
    if (!isValidDate(value)) return undefined;
    // JavaScript keeps a date without a time as midnight UTC, which west of Greenwich is the day before.
    return wallClock(value, isDayOnly && value.getTime() % DAY === 0 ? "UTC" : timeZone);
  }
  const read = (unit: DateUnit, index: number): unknown => Reflect.get(value, Array.isArray(value) ? index : unit);
  return Object.fromEntries(UNITS.map((unit, index) => [unit, wholeNumber(read(unit, index))]));
}

/** What a value shows in the request's time zone; `undefined` when it is no date. */
export function datePartsOf(view: RunningView, value: unknown, isDayOnly: boolean): DateParts | undefined {
  return partsOf(value, timeZoneOf(view), isDayOnly);
}

export const partsOfNow = (view: RunningView): DateParts => wallClock(new Date(), timeZoneOf(view));

/** The instant that a `Date` or ISO 8601 text names. Text without an offset is read as UTC, on any server. */
export function instantOf(value: unknown, owner: string): Date {
  let date = value;
  if (typeof value === "string") {
    const [text, , , , time] = ISO_DATE.exec(value) ?? [];
    if (text !== undefined && !namesMissingDay(text))
      date = new Date(time !== undefined && !ISO_TIME.exec(time)?.[5] ? `${text}Z` : text);
  }
  if (isValidDate(date)) return date;
  throw new ArgumentError(`${owner} needs a valid Date or ISO 8601 text, not ${describeValue(value)}.`);
}

export const padded = (number: number, width = 2): string => String(number).padStart(width, "0");
