/** What a locale file can hold under a key. */
export type Translation = string | number | boolean | null | readonly Translation[] | TranslationTree;

/** Translations by key, nested as in a locale file. */
export interface TranslationTree {
  readonly [key: string]: Translation;
}

export interface TranslationSettings {
  /** Locale files, or folders of them, in YAML or JSON. Later ones win. */
  localePaths: readonly (string | URL)[];
  /** Translations by locale, in the layout of a locale file. They win over the files. */
  translations: Readonly<Record<string, TranslationTree>>;
  /** The locale of a render that names none. `"en"` by default. */
  defaultLocale: string;
  /** `true` tries `fr-CA`, `fr`, then the default locale; a map names locales to try before the default. */
  localeFallbacks: boolean | Readonly<Record<string, string | readonly string[]>>;
  /** Throws `MissingTranslationError` in place of printing a notice. */
  raiseOnMissingTranslations: boolean;
}

/** The options of `t`, and the values of its text. */
export interface TranslateOptions {
  /** Picks the plural form, and fills `%{count}`. */
  count?: number | bigint;
  /** Keys to try when this one is missing. */
  defaultKeys?: readonly string[];
  /** What to use when every key is missing. Of a list, the first entry that is not `null` counts. */
  default?: unknown;
  /** Goes before the key. */
  scope?: string | readonly string[];
  /** In place of the render's locale. */
  locale?: string;
  /** Throws when the key is missing, whatever `raiseOnMissingTranslations` says. */
  raise?: boolean;
  /** Any other name fills its `%{name}`. */
  [name: string]: unknown;
}

/** The options of `l`. */
export interface LocalizeOptions {
  /** A name under `time.formats` or `date.formats`, or a strftime pattern. */
  format?: string;
  /** Which formats to use. A `"2031-04-05"` string is a date, and anything else a time. */
  as?: "date" | "time";
  /** In place of the render's locale. */
  locale?: string;
  /** In place of the request's time zone, such as `"Europe/Paris"`. */
  timeZone?: string;
  /** The result for `null` or `undefined`, which are otherwise refused. */
  default?: string;
}

export function isTree(value: unknown): value is TranslationTree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
