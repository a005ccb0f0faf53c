import { ArgumentError, describeValue, isPlainObject } from "@millrace/support";
import { translatorOf } from "../../context/localization.js";
import type { View } from "../../context/view.js";
import { wallClock } from "../../i18n/wall-clock.js";
import { joinMarkup, type Markup, raw } from "../../markup/index.js";
import { isNil } from "../arguments.js";
import { padded } from "../dates/date-parts.js";
import { optionsForSelect, type Selection } from "./option-tags.js";
import { itemsOf, ownCopy } from "./values.js";

const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"] as const;
const DAY_FORMATS = new Map([
  ["dayNames", "day_names"],
  ["abbrDayNames", "abbr_day_names"],
]);

export interface WeekdayOptions {
  /** Sends 0 (Sunday) to 6 in place of the day's name. */
  indexAsValue?: boolean | undefined;
  /** `"abbrDayNames"`, or another list under `date` in a locale file. */
  dayFormat?: "dayNames" | "abbrDayNames" | (string & {}) | undefined;
  /** The day to list first; `"monday"` by default. */
  beginningOfWeek?: (typeof WEEKDAYS)[number] | undefined;
}

/** Options for the days of the week, in the render's locale. */
export function weekdayOptionsForSelect(this: View, selected?: Selection, options?: WeekdayOptions): Markup {
  const { indexAsValue, dayFormat = "dayNames", beginningOfWeek = "monday" }: WeekdayOptions = ownCopy(options);
  const key = `date.${DAY_FORMATS.get(dayFormat) ?? dayFormat}`;
  const names = translatorOf(this).find(key);
  const first = WEEKDAYS.indexOf(beginningOfWeek);
  if (!Array.isArray(names)) {
    throw new ArgumentError(
      `There is no list of day names under ${describeValue(key)}. Use "dayNames" or "abbrDayNames".`,
    );
  }
  if (first === -1) {
    throw new ArgumentError(`beginningOfWeek must be a day such as "sunday", not ${describeValue(beginningOfWeek)}.`);
  }
  const days = names.map((name, index) => [name, indexAsValue ? index : name]);
  return optionsForSelect([...days.slice(first), ...days.slice(0, first)], selected);
}

/** Zones to list first: their names, or a pattern that their text matches. */
export type PriorityZones = Iterable<string> | RegExp | null | undefined;

interface Zone {
  readonly name: string;
  readonly offset: number;
  readonly text: string;
}

/** Summer time falls in January or in July, and is always ahead, so the lesser offset is the standard one. */
function zoneNamed(name: string): Zone {
  const year = new Date().getUTCFullYear();
  const offset = Math.min(...[0, 6].map((month) => wallClock(new Date(Date.UTC(year, month)), name).offset));
  const distance = `${padded(Math.trunc(Math.abs(offset) / 60))}:${padded(Math.abs(offset) % 60)}`;
  return { name, offset, text: `(GMT${offset < 0 ? "-" : "+"}${distance}) ${name.replaceAll("_", " ")}` };
}

const inOrder = (zones: Zone[]): Zone[] => zones.sort((a, b) => a.offset - b.offset || (a.name < b.name ? -1 : 1));

/** `Intl` lists these zones under names that the time zone database has since replaced. */
const PRESENT_NAMES: Readonly<Record<string, string>> = {
  "Africa/Asmera": "Africa/Asmara",
  "America/Buenos_Aires": "America/Argentina/Buenos_Aires",
  "America/Catamarca": "America/Argentina/Catamarca",
  "America/Cordoba": "America/Argentina/Cordoba",
  "America/Jujuy": "America/Argentina/Jujuy",
  "America/Mendoza": "America/Argentina/Mendoza",
  "America/Coral_Harbour": "America/Atikokan",
  "America/Godthab": "America/Nuuk",
  "America/Indianapolis": "America/Indiana/Indianapolis",
  "America/Louisville": "America/Kentucky/Louisville",
  "Asia/Calcutta": "Asia/Kolkata",
  "Asia/Katmandu": "Asia/Kathmandu",
  "Asia/Rangoon": "Asia/Yangon",
  "Asia/Saigon": "Asia/Ho_Chi_Minh",
  "Atlantic/Faeroe": "Atlantic/Faroe",
  "Europe/Kiev": "Europe/Kyiv",
  "Pacific/Enderbury": "Pacific/Kanton",
  "Pacific/Ponape": "Pacific/Pohnpei",
  "Pacific/Truk": "Pacific/Chuuk",
};

let knownZones: readonly Zone[] | undefined;

/** `Intl` lists one name for each zone, so a selected alias is added, or saving the form would change it. */
function allZones(selected: unknown): readonly Zone[] {
  knownZones ??= inOrder(
    [...new Set(["UTC", ...Intl.supportedValuesOf("timeZone").map((name) => PRESENT_NAMES[name] ?? name)])].map(
      zoneNamed,
    ),
  );
  if (typeof selected !== "string" || knownZones.some(({ name }) => name === selected)) return knownZones;
  try {
    return inOrder([...knownZones, zoneNamed(selected)]);
  } catch (error) {
    if (error instanceof ArgumentError) return knownZones;
    throw error;
  }
}

/** Options for the IANA time zones, or for those in `model`, by their standard offset. */
export function timeZoneOptionsForSelect(
  selected?: Selection,
  priorityZones?: PriorityZones,
  model?: Iterable<string>,
): Markup {
  const zones = model
    ? itemsOf(model).map(zoneNamed)
    : allZones(isPlainObject(selected) ? selected.selected : selected);
  const optionsFor = (list: readonly Zone[]): Markup =>
    optionsForSelect(
      list.map(({ text, name }) => [text, name]),
      selected,
    );
  if (isNil(priorityZones)) return optionsFor(zones);
  const first =
    priorityZones instanceof RegExp
      ? zones.filter(({ name, text }) => name.search(priorityZones) !== -1 || text.search(priorityZones) !== -1)
      : itemsOf(priorityZones).map(zoneNamed);
  const listed = new Set(first.map(({ name }) => name));
  const divider = raw('<option value="" disabled="disabled">-------------</option>\n');
  return joinMarkup(optionsFor(first), divider, optionsFor(zones.filter(({ name }) => !listed.has(name))));
}
