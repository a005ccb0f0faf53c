import { type Dictionary, dictionaryOf, intlLocaleOf, pluralFormOf } from "./dictionary.js";
import { intlDates, intlTimes } from "./intl-dates.js";
import type { Translation, TranslationTree } from "./types.js";

type Parts = readonly { readonly type: string; readonly value: string }[];

const UNITS = ["second", "minute", "hour", "day", "month", "year"] as const;
const LARGE_UNITS = ["thousand", "million", "billion", "trillion", "quadrillion"];
const STORAGE_UNITS = { kb: "kilobyte", mb: "megabyte", gb: "gigabyte", tb: "terabyte", pb: "petabyte" };
const DIGITS = new Set(["integer", "group", "decimal", "fraction"]);
/** Between them these have every plural form of whole numbers. The first of each form has no wording of its own. */
const SAMPLE_COUNTS = [5, 3, 4, 6, 11, 20, 21, 22, 100, 1, 2];

const numberFormat = (locale: string, options: Intl.NumberFormatOptions): Intl.NumberFormat =>
  new Intl.NumberFormat(locale, { ...options, numberingSystem: "latn" } as Intl.NumberFormatOptions);

const partOf = (parts: Parts, wanted: string): string | undefined => parts.find(({ type }) => type === wanted)?.value;

const treeOf = <Key extends string>(keys: readonly Key[], entryOf: (key: Key) => Translation): TranslationTree =>
  Object.fromEntries(keys.map((key) => [key, entryOf(key)]));

/** The parts as text, with `mark` for the number and `%u` for a currency. */
function layoutOf(parts: Parts, mark: string): string {
  const pieces = parts.map(({ type, value }, at) => {
    if (DIGITS.has(type)) return DIGITS.has(parts[at - 1]?.type ?? "") ? "" : mark;
    return type === "currency" ? "%u" : value;
  });
  return pieces.join("");
}

/** A text in each of the language's plural forms. */
function counted(locale: string, textFor: (count: number) => string): TranslationTree {
  const formOf = pluralFormOf(locale);
  const forms: Record<string, string> = {};
  for (const count of SAMPLE_COUNTS) forms[formOf(count)] ??= textFor(count);
  return { other: textFor(SAMPLE_COUNTS[0]!), ...forms };
}

/** Only the units that are powers of a thousand in this language, which leaves out 万 and the lakh. */
function largeUnits(locale: string): TranslationTree {
  const compact = numberFormat(locale, { notation: "compact", compactDisplay: "long" });
  const entries = LARGE_UNITS.flatMap((name, index) => {
    const partsFor = (count: number): Parts => compact.formatToParts(count * 1000 ** (index + 1));
    return partOf(partsFor(5), "integer") === "5"
      ? [[name, counted(locale, (count) => partOf(partsFor(count), "compact") ?? "")]]
      : [];
  });
  return { unit: "", ...Object.fromEntries(entries) };
}

const marksIn = (parts: Parts): TranslationTree => ({
  separator: partOf(parts, "decimal") ?? ".",
  delimiter: partOf(parts, "group") ?? "",
});

/** It names no currency: an amount is worth the same in every language. */
function numbers(locale: string): TranslationTree {
  const plain = numberFormat(locale, {}).formatToParts(1_234_567.5);
  const currency = numberFormat(locale, { style: "currency", currency: "EUR", currencyDisplay: "narrowSymbol" });
  const unitName = (unit: string, unitDisplay: "short" | "long", count: number): string =>
    partOf(numberFormat(locale, { style: "unit", unit, unitDisplay }).formatToParts(count), "unit") ?? unit;
  const storageUnits = Object.entries(STORAGE_UNITS).map(([key, unit]) => [key, unitName(unit, "short", 5)]);
  return {
    format: marksIn(plain),
    currency: {
      format: {
        ...marksIn(currency.formatToParts(1_234_567.5)),
        format: layoutOf(currency.formatToParts(1), "%n"),
        negative_format: layoutOf(currency.formatToParts(-1), "%n"),
      },
    },
    percentage: { format: { format: layoutOf(numberFormat(locale, { style: "percent" }).formatToParts(1), "%n") } },
    human: {
      decimal_units: { units: largeUnits(locale) },
      storage_units: {
        units: {
          byte: counted(locale, (count) => unitName("byte", "long", count)),
          ...Object.fromEntries(storageUnits),
        },
      },
    },
  };
}

/** `Intl` has no words for "about", "over" or "less than", so a distance is a plain amount, or has a sign. */
function distances(locale: string): TranslationTree {
  const formatOf = (unit: string): Intl.NumberFormat =>
    numberFormat(locale, { style: "unit", unit, unitDisplay: "long" });
  const amount = (unit: string, sign = ""): TranslationTree => {
    const format = formatOf(unit);
    return counted(locale, (count) => sign + layoutOf(format.formatToParts(count), "%{count}"));
  };
  const relative = new Intl.RelativeTimeFormat(locale, { numberingSystem: "latn" } as Intl.RelativeTimeFormatOptions);
  const phrases = (direction: number): TranslationTree =>
    treeOf(UNITS, (unit) =>
      counted(locale, (count) => layoutOf(relative.formatToParts(direction * count, unit), "%{count}")),
    );
  const fieldNames = new Intl.DisplayNames(locale, { type: "dateTimeField" });
  return {
    distance_in_words: {
      ...Object.fromEntries(
        UNITS.flatMap((unit) => ["x", "about_x"].map((kind) => [`${kind}_${unit}s`, amount(unit)])),
      ),
      half_a_minute: formatOf("second").format(30),
      less_than_x_seconds: amount("second", "< "),
      less_than_x_minutes: amount("minute", "< "),
      over_x_years: amount("year", "> "),
      almost_x_years: amount("year"),
    },
    relative: { past: phrases(-1), future: phrases(1) },
    prompts: treeOf(UNITS, (unit) => fieldNames.of(unit) ?? unit),
  };
}

function connectors(locale: string): TranslationTree {
  const list = new Intl.ListFormat(locale);
  const [, two = " "] = list.format(["\0", "\0"]).split("\0");
  const [, first = " ", , last = " "] = list.format(["\0", "\0", "\0", "\0"]).split("\0");
  return { array: { words_connector: first, two_words_connector: two, last_word_connector: last } };
}

const SECTIONS = new Map([
  ["date", intlDates],
  ["time", intlTimes],
  ["datetime", distances],
  ["number", numbers],
  ["support", connectors],
]);

/** What `Intl` knows of a locale, under the keys of a locale file. Each section is worked out on first use. */
export function intlDictionaryOf(given: string): Dictionary {
  const sections = new Map<string, Dictionary | undefined>();
  const load = (name: string): Dictionary | undefined => {
    const [locale] = Intl.DateTimeFormat.supportedLocalesOf(intlLocaleOf(given) ?? []);
    return locale === undefined ? undefined : dictionaryOf(locale, { [name]: SECTIONS.get(name)!(locale) });
  };
  return {
    get(key: string): Translation | undefined {
      const name = key.split(".", 1)[0]!;
      if (SECTIONS.has(name) && !sections.has(name)) sections.set(name, load(name));
      return sections.get(name)?.get(key);
    },
    pluralForm: pluralFormOf(given),
  };
}
