import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import type { Dictionary } from "./dictionary.js";
import { MissingTranslationError, TranslationError } from "./errors.js";
import { interpolationPieces, type Values } from "./interpolation.js";
import { strftime } from "./strftime.js";
import { isTree, type LocalizeOptions, type Translation, type TranslationTree } from "./types.js";
import { namesMissingDay } from "./wall-clock.js";

const LOCALIZE_OPTIONS = new Set(["format", "as", "locale", "timeZone", "default"]);
export const DATE_ONLY = /^\d{4}-\d\d-\d\d$/;
const TIME_WITH_OFFSET = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?(?:Z|[+-]\d\d:\d\d)$/;

function toDate(value: unknown): Date {
  const isReadable =
    typeof value === "number" || (typeof value === "string" && (DATE_ONLY.test(value) || TIME_WITH_OFFSET.test(value)));
  const date = isReadable && !namesMissingDay(value) ? new Date(value) : value;
  if (date instanceof Date && !Number.isNaN(date.getTime())) return date;
  throw new ArgumentError(
    `l needs a valid Date, "2031-04-05" or an ISO 8601 time with its offset, not ${describeValue(value)}. ` +
      "Pass default for a value that may be missing.",
  );
}

const EXACT_FORMS = ["zero", "one", "two"];
const DEEPEST_LINK = 20;
const MARKS = ["separator", "delimiter"];

const showsCount = (text: Translation | undefined): boolean => typeof text === "string" && /%[{<]count\b/.test(text);

function inflect(entry: Translation | undefined, count: unknown, dictionary: Dictionary): Translation | undefined {
  if (count === undefined || count === null || !isTree(entry)) return entry;
  const number = Number(count);
  const exact = number === 0 ? (entry[0] ?? entry.zero) : number === 1 ? entry[1] : undefined;
  if (exact !== undefined) return exact;
  const form = dictionary.pluralForm(number);
  // "one" also covers 21 in Russian and 5 in Tagalog, which a text that spells out its number cannot.
  const isStretched = EXACT_FORMS.includes(form) && EXACT_FORMS[number] !== form;
  return (isStretched && !showsCount(entry[form]) && showsCount(entry.other) ? undefined : entry[form]) ?? entry.other;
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
    return this.#find(key, count, 0);
  }

  /** Picks among plural forms that came from the caller rather than from a locale file. */
  inflect(entry: Translation, count: unknown): Translation | undefined {
    return inflect(entry, count, this.#dictionaries[0]!);
  }

  /** A group of settings such as `support.array`, with each one that this locale lacks taken from its fallbacks. */
  section(key: string): TranslationTree {
    if (!this.#sections.has(key)) this.#sections.set(key, Object.assign({}, ...this.#layersOf(key).reverse()));
    return this.#sections.get(key)!;
  }

  /** `number.format` under the format of one kind of number, with no setting from a fallback that would clash. */
  numberFormat(kind: string | undefined): TranslationTree {
    const name = `number format of ${kind}`;
    if (!this.#sections.has(name)) this.#sections.set(name, this.#mergeNumberFormat(kind));
    return this.#sections.get(name)!;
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

  #find(key: string, count: unknown, depth: number): Translation | undefined {
    if (depth > DEEPEST_LINK)
      throw new TranslationError(`The translation ${key} names itself, through a circle of symbols.`);
    for (const dictionary of this.#dictionaries) {
      const target = dictionary.linkFrom?.(key);
      const linked = target === undefined || target === key ? undefined : this.#find(target, count, depth + 1);
      const entry = linked ?? inflect(dictionary.get(key), count, dictionary);
      if (entry !== undefined) return entry;
    }
    return undefined;
  }

  /** The group under a key in each dictionary, the nearest first. */
  #layersOf(key: string): TranslationTree[] {
    return this.#dictionaries
      .map((dictionary) => dictionary.get(dictionary.linkFrom?.(key) ?? key))
      .map((tree) => (isTree(tree) ? tree : {}));
  }

  #mergeNumberFormat(kind: string | undefined): TranslationTree {
    const general = this.#layersOf("number.format");
    const special = kind === undefined ? [] : this.#layersOf(`number.${kind}.format`);
    const firstWith = (layers: TranslationTree[], name: string): number => layers.findIndex((layer) => name in layer);
    const merged: Record<string, Translation> = Object.assign({}, ...general.toReversed(), ...special.toReversed());
    for (const mark of MARKS) {
      // An empty delimiter says that this kind has no groups, in any language.
      const at = firstWith(general, mark);
      if (merged[mark] !== "" && at < firstWith(special, mark)) merged[mark] = general[at]![mark]!;
    }
    if (firstWith(special, "format") < firstWith(special, "negative_format")) delete merged.negative_format;
    return merged;
  }
}
