import { timeZoneOf, translatorOf } from "../../context/localization.js";
import type { RunningView } from "../../context/view.js";
import { MissingTranslationError } from "../../i18n/errors.js";
import { isTree } from "../../i18n/types.js";
import { wallClock } from "../../i18n/wall-clock.js";
import { optionChecker } from "../arguments.js";
import { instantOf } from "./date-parts.js";

/** A `Date`, ISO 8601 text, or a number of seconds. */
export type Moment = Date | string | number;

export interface DistanceOptions {
  /** Tells distances under a minute and a half apart. */
  includeSeconds?: boolean;
  /** Where the phrases are, in place of `datetime.distance_in_words`. */
  scope?: string;
  /** In place of the render's locale. */
  locale?: string;
}

type Phrase = [key: string, count?: number];

const HOUR = 60;
const DAY = 24 * HOUR;
const MONTH = 30 * DAY;
const YEAR = 365 * DAY;

const checked = optionChecker<DistanceOptions>("distanceOfTimeInWords", ["includeSeconds", "scope", "locale"]);

function inSeconds(seconds: number): Phrase {
  const bound = [5, 10, 20].find((each) => seconds < each);
  if (bound !== undefined) return ["less_than_x_seconds", bound];
  if (seconds < 40) return ["half_a_minute"];
  return [seconds < 60 ? "less_than_x_minutes" : "x_minutes", 1];
}

function withinAYear(minutes: number): Phrase {
  if (minutes === 0) return ["less_than_x_minutes", 1];
  if (minutes < 45) return ["x_minutes", minutes];
  if (minutes < DAY) return ["about_x_hours", Math.round(minutes / HOUR)];
  if (minutes < 42 * HOUR) return ["x_days", 1];
  if (minutes < MONTH) return ["x_days", Math.round(minutes / DAY)];
  return [minutes < 2 * MONTH ? "about_x_months" : "x_months", Math.round(minutes / MONTH)];
}

function inYears(minutes: number): Phrase {
  const years = Math.floor(minutes / YEAR);
  const fraction = (minutes % YEAR) / YEAR;
  if (fraction < 0.25) return ["about_x_years", years];
  return fraction < 0.75 ? ["over_x_years", years] : ["almost_x_years", years + 1];
}

/** How many leap days the calendar has had before this moment. */
function leapDaysUntil(date: Date, timeZone: string): number {
  const { year, month } = wallClock(date, timeZone);
  const last = month < 3 ? year - 1 : year;
  return Math.floor(last / 4) - Math.floor(last / 100) + Math.floor(last / 400);
}

function phraseFor(from: Date, to: Date, includesSeconds: boolean, timeZone: string): Phrase {
  const seconds = Math.abs(to.getTime() - from.getTime()) / 1000;
  const minutes = Math.round(seconds / 60);
  if (includesSeconds && minutes <= 1) return inSeconds(Math.round(seconds));
  if (minutes < YEAR) return withinAYear(minutes);
  return inYears(minutes - Math.abs(leapDaysUntil(to, timeZone) - leapDaysUntil(from, timeZone)) * DAY);
}

function dateOf(moment: Moment): Date {
  return instantOf(Number.isFinite(moment) ? new Date(Number(moment) * 1000) : moment, "distanceOfTimeInWords");
}

/** A rough distance such as "about 3 hours". One number alone is a duration in seconds. */
export function distanceOfTimeInWords(
  this: RunningView,
  from: Moment,
  to: Moment = 0,
  options?: DistanceOptions,
): string {
  const { includeSeconds = false, scope = "datetime.distance_in_words", locale } = checked(options);
  const [name, count] = phraseFor(dateOf(from), dateOf(to), includeSeconds, timeZoneOf(this));
  const translator = translatorOf(this, locale);
  const text = translator.lookup(`${scope}.${name}`, { count });
  if (text === undefined) throw new MissingTranslationError(translator.locale, `${scope}.${name}`);
  return text;
}

/** The rough distance from a time to now, such as "3 days". `relativeTimeInWords` adds "ago" or "in". */
export function timeAgoInWords(this: RunningView, from: Moment, options?: DistanceOptions): string {
  return distanceOfTimeInWords.call(this, from, new Date(), options);
}

/**
 * How long ago a time was, or how far ahead it is.
 * @example relativeTimeInWords(post.createdAt) // "about 3 hours ago", or "in 4 days"
 */
export function relativeTimeInWords(this: RunningView, from: Moment, options?: DistanceOptions): string {
  const { includeSeconds = false, locale } = checked(options);
  const [date, now] = [dateOf(from), new Date()];
  const translator = translatorOf(this, locale);
  const key = `datetime.relative.${date > now ? "future" : "past"}`;
  const [name, count = 30] = phraseFor(date, now, includeSeconds, timeZoneOf(this));
  const unit = /x_(\w+)s$/.exec(name)?.[1] ?? "second";
  // A phrase for each unit suits the languages in which "ago" changes the unit's ending.
  const phrase = isTree(translator.find(key)) ? translator.lookup(`${key}.${unit}`, { count }) : undefined;
  return phrase ?? translator.lookup(key, { time: distanceOfTimeInWords.call(this, date, now, options) }) ?? "";
}

export { timeAgoInWords as distanceOfTimeInWordsToNow };
