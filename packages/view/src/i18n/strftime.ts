import type { Translation } from "./types.js";
import { type WallClock, wallClock, zoneAbbreviation } from "./wall-clock.js";

const DIRECTIVE = /%([-_0^#]{0,4})(\d{1,2})?(:{0,2})[EO]?([A-Za-z%+])/g;
const DAY = 86_400_000;

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  h: "%b",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  v: "%e-%^b-%Y",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
  "+": "%a %b %e %H:%M:%S %Z %Y",
};

export const midnight = (year: number, month: number, day: number): number =>
  new Date(0).setUTCFullYear(year, month - 1, day);
const daysIntoYear = ({ year, month, day }: WallClock): number =>
  (midnight(year, month, day) - midnight(year, 1, 1)) / DAY;
const daysSinceMonday = ({ weekday }: WallClock): number => (weekday + 6) % 7;
const hourOfTwelve = ({ hour }: WallClock): number => hour % 12 || 12;

/** An ISO week belongs to the year that holds its Thursday. */
function thursdayOf(clock: WallClock): WallClock {
  return wallClock(new Date(midnight(clock.year, clock.month, clock.day + 3 - daysSinceMonday(clock))), "UTC");
}

type NumberField = readonly [read: (clock: WallClock) => number, width: number, padding?: " "];

const NUMBERS: Readonly<Record<string, NumberField>> = {
  Y: [(clock) => clock.year, 4],
  C: [(clock) => Math.floor(clock.year / 100), 2],
  y: [(clock) => clock.year % 100, 2],
  m: [(clock) => clock.month, 2],
  d: [(clock) => clock.day, 2],
  e: [(clock) => clock.day, 2, " "],
  j: [(clock) => daysIntoYear(clock) + 1, 3],
  H: [(clock) => clock.hour, 2],
  k: [(clock) => clock.hour, 2, " "],
  I: [hourOfTwelve, 2],
  l: [hourOfTwelve, 2, " "],
  M: [(clock) => clock.minute, 2],
  S: [(clock) => clock.second, 2],
  u: [(clock) => clock.weekday || 7, 1],
  w: [(clock) => clock.weekday, 1],
  G: [(clock) => thursdayOf(clock).year, 4],
  g: [(clock) => thursdayOf(clock).year % 100, 2],
  V: [(clock) => Math.floor(daysIntoYear(thursdayOf(clock)) / 7) + 1, 2],
  U: [(clock) => Math.floor((daysIntoYear(clock) + 7 - clock.weekday) / 7), 2],
  W: [(clock) => Math.floor((daysIntoYear(clock) + 7 - daysSinceMonday(clock)) / 7), 2],
};

function offsetText(offset: number, colons: string): string {
  const [hours, minutes] = [Math.floor(Math.abs(offset) / 60), Math.abs(offset) % 60].map((part) =>
    String(part).padStart(2, "0"),
  );
  return `${offset < 0 ? "-" : "+"}${hours}${colons && ":"}${minutes}${colons === "::" ? ":00" : ""}`;
}

function pad(text: string, flags: string, width: number, padding: string): string {
  if (flags.includes("-")) return text;
  return text.padStart(width, flags.includes("_") ? " " : flags.includes("0") ? "0" : padding);
}

/** Formats by Ruby's directives, flags and widths. `find` supplies the names of days and months. */
export function strftime(
  date: Date,
  pattern: string,
  timeZone: string,
  find: (key: string) => Translation | undefined,
): string {
  const clock = wallClock(date, timeZone);
  const nameAt = (key: string, index: number): string => String((find(key) as Translation[]).at(index) ?? "");
  // A list of months may lack the empty entry that puts January at 1.
  const monthIn = (key: string): string =>
    nameAt(key, (find(key) as Translation[]).length === 12 ? clock.month - 1 : clock.month);
  const meridian = (): string => String(find(clock.hour < 12 ? "time.am" : "time.pm"));

  const texts: Record<string, (colons: string) => string> = {
    A: () => nameAt("date.day_names", clock.weekday),
    a: () => nameAt("date.abbr_day_names", clock.weekday),
    B: () => monthIn("date.month_names"),
    b: () => monthIn("date.abbr_month_names"),
    p: () => meridian().toUpperCase(),
    P: () => meridian().toLowerCase(),
    s: () => String(Math.floor(date.getTime() / 1000)),
    Q: () => String(date.getTime()),
    z: (colons) => offsetText(clock.offset, colons),
    Z: () => zoneAbbreviation(date, timeZone),
    n: () => "\n",
    t: () => "\t",
    "%": () => "%",
  };

  function expand(directive: string, flags: string, width: string | undefined, colons: string, letter: string): string {
    const field = NUMBERS[letter];
    if (field) return pad(String(field[0](clock)), flags, Number(width ?? field[1]), field[2] ?? "0");
    if (letter === "L" || letter === "N") {
      const digits = Number(width ?? (letter === "L" ? 3 : 9));
      return String(clock.millisecond).padStart(3, "0").padEnd(digits, "0").slice(0, digits);
    }
    let text = texts[letter]?.(colons) ?? SHORTHANDS[letter]?.replace(DIRECTIVE, expand);
    if (text === undefined) return directive;
    if (flags.includes("^")) text = text.toUpperCase();
    else if (flags.includes("#")) text = text === text.toUpperCase() ? text.toLowerCase() : text.toUpperCase();
    return pad(text, flags, Number(width ?? 0), " ");
  }

  return pattern.replace(DIRECTIVE, expand);
}
