/** What a locale file can hold under a key. */
export type Translation = string | number | boolean | null | readonly Translation[] | TranslationTree;

export interface TranslationTree {
  readonly [key: string]: Translation;
}

export interface TranslationSettings {
  /** Locale files, or folders of them, in YAML or JSON. Later ones win. */
  localePaths: readonly (string | URL)[];
  /** Translations by locale, in the layout of a locale file. They win over the files. */
  translations: Readonly<Record<string, TranslationTree>>;
  defaultLocale: string;
  /** `true` tries `fr-CA`, `fr`, then the default locale; a map names locales to try before the default. */
  localeFallbacks: boolean | Readonly<Record<string, string | readonly string[]>>;
  raiseOnMissingTranslations: boolean;
}

export interface TranslateOptions {
  /** Picks the plural form, and fills `%{count}`. */
  count?: number | bigint;
  /** Keys to try when this one is missing. */
  defaultKeys?: readonly string[];
  /** What to use when every key is missing. */
  default?: unknown;
  scope?: string | readonly string[];
  locale?: string;
  /** Throws when the key is missing, whatever `raiseOnMissingTranslations` says. */
  raise?: boolean;
  /** Any other name fills its `%{name}`. */
  [name: string]: unknown;
}

export interface LocalizeOptions {
  /** A name under `time.formats` or `date.formats`, or a strftime pattern. */
  format?: string;
  /** Which formats to use. A `"2031-04-05"` string is a date, and anything else a time. */
  as?: "date" | "time";
  locale?: string;
  timeZone?: string;
  /** The result for `null` or `undefined`, which are otherwise refused. */
  default?: string;
}

export function isTree(value: unknown): value is TranslationTree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
