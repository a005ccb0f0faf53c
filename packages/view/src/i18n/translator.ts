import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import { MissingTranslationError } from "./errors.js";
import { interpolationPieces, type Values } from "./interpolation.js";
import { strftime } from "./strftime.js";
import { isTree, type LocalizeOptions, type Translation, type TranslationTree } from "./types.js";

/** One locale's translations by dotted key, with that language's plural rules. */
export interface Dictionary {
  readonly entries: ReadonlyMap<string, Translation>;
  pluralForm(count: number): string;
}

const LOCALIZE_OPTIONS = new Set(["format", "as", "locale", "timeZone", "default"]);
export const DATE_ONLY = /^\d{4}-\d\d-\d\d$/;
const TIME_WITH_OFFSET = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:\d\d)$/;

function toDate(value: unknown): Date {
  const isReadable =
    typeof value === "number" || (typeof value === "string" && (DATE_ONLY.test(value) || TIME_WITH_OFFSET.test(value)));
  const date = isReadable ? new Date(value) : value;
  if (date instanceof Date && !Number.isNaN(date.getTime())) return date;
  throw new ArgumentError(
    `l needs a valid Date, "2031-04-05" or an ISO 8601 time with its offset, not ${describeValue(value)}. ` +
      "Pass default for a value that may be missing.",
  );
}

function inflect(entry: Translation | undefined, count: unknown, dictionary: Dictionary): Translation | undefined {
  if (count === undefined || count === null || !isTree(entry)) return entry;
  const number = Number(count);
  return (number === 0 ? entry.zero : undefined) ?? entry[dictionary.pluralForm(number)] ?? entry.other;
}

/** Reads translations in one locale, then in its fallbacks, then in the built-in English. */
export class Translator {
  readonly locale: string;
  readonly #dictionaries: readonly Dictionary[];
  readonly #sections = new Map<string, TranslationTree>();

  constructor(locale: string, dictionaries: readonly Dictionary[]) {
    this.locale = locale;
    this.#dictionaries = dictionaries;
  }

  /** What is stored under a key, in the plural form for `count` if one is given. */
  find(key: string, count?: unknown): Translation | undefined {
    for (const dictionary of this.#dictionaries) {
      const entry = inflect(dictionary.entries.get(key), count, dictionary);
      if (entry !== undefined) return entry;
    }
    return undefined;
  }

  /** Picks among plural forms that came from the caller rather than from a locale file. */
  inflect(entry: Translation, count: unknown): Translation | undefined {
    return inflect(entry, count, this.#dictionaries[0]!);
  }

  /** A group of settings such as `number.format`, with each one that this locale lacks taken from its fallbacks. */
  section(key: string): TranslationTree {
    let section = this.#sections.get(key);
    if (!section) {
      const trees = this.#dictionaries.map(({ entries }) => entries.get(key)).filter(isTree);
      section = Object.assign({}, ...trees.reverse()) as TranslationTree;
      this.#sections.set(key, section);
    }
    return section;
  }

  /** The plain text under a key with its values filled in, or `undefined`. */
  lookup(key: string, values?: Values): string | undefined {
    const entry = this.find(key, values?.count);
    if (typeof entry !== "string") return undefined;
    if (!values || !entry.includes("%")) return entry;
    return interpolationPieces(entry, values, (_, reference) => reference).join("");
  }

  localize(value: Date | string | number | null | undefined, options: LocalizeOptions = {}): string {
    assertKnownOptions(options, LOCALIZE_OPTIONS, "l");
    if ((value === null || value === undefined) && options.default !== undefined) return options.default;
    const date = toDate(value);
    // A calendar date is the same day in every zone.
    const isDateOnly = typeof value === "string" && DATE_ONLY.test(value);
    const format = options.format ?? "default";
    const key = `${options.as ?? (isDateOnly ? "date" : "time")}.formats.${format}`;
    const pattern = format.includes("%") ? format : this.lookup(key);
    if (pattern === undefined) throw new MissingTranslationError(this.locale, key);
    return strftime(date, pattern, isDateOnly ? "UTC" : (options.timeZone ?? "UTC"), (name) => this.find(name));
  }
}
