import { ArgumentError } from "@millrace/support";
import { findBadValue } from "./bad-values.js";
import { type Dictionary, dictionaryOf } from "./dictionary.js";
import { ENGLISH } from "./english.js";
import { intlDictionaryOf } from "./intl-dictionary.js";
import { listLocaleFiles, readLocaleFile } from "./locale-files.js";
import { Translator } from "./translator.js";
import { isTree, type Translation, type TranslationSettings, type TranslationTree } from "./types.js";

/** A locale may come from a request, so only this many translators are remembered. */
const MOST_TRANSLATORS = 500;
const MOST_SUBTAGS = 8;
const DEEPEST_KEY = 64;

type MutableTree = Record<string, Translation>;

function mergeInto(target: MutableTree, source: TranslationTree, depth = 0): MutableTree {
  if (depth > DEEPEST_KEY) {
    throw new ArgumentError(`Translations nest more than ${DEEPEST_KEY} keys deep. Does one contain itself?`);
  }
  for (const [key, value] of Object.entries(source)) {
    const present = target[key];
    if (isTree(value)) target[key] = mergeInto(isTree(present) ? present : Object.create(null), value, depth + 1);
    else if (value !== null) target[key] = Array.isArray(value) ? Object.freeze([...value]) : value;
  }
  return target;
}

/** `zh-Hant-TW` gives itself, `zh-Hant` and `zh`. */
function withParents(locale: string): string[] {
  const subtags = locale.split("-", MOST_SUBTAGS);
  return subtags.map((_, dropped) => subtags.slice(0, subtags.length - dropped).join("-"));
}

const isEnglish = (locale: string): boolean => /^en(?![a-z])/i.test(locale);

/** All the translations of one app. */
class Catalog {
  readonly #settings: TranslationSettings;
  readonly #builtIn = dictionaryOf("en", mergeInto(Object.create(null), ENGLISH));
  readonly #translators = new Map<string, Translator>();
  readonly #dictionaries = new Map<string, Dictionary>();

  /** Throws `LocaleFileError`. */
  constructor(settings: TranslationSettings) {
    this.#settings = settings;
    const bad = findBadValue(settings.translations);
    if (bad) throw new ArgumentError(`In the translations setting, ${bad.problem}`);
    const files = listLocaleFiles(settings.localePaths).map(readLocaleFile);
    const merged: MutableTree = Object.create(null);
    for (const source of [{ en: ENGLISH }, ...files, settings.translations]) mergeInto(merged, source);
    for (const [locale, tree] of Object.entries(merged)) {
      if (isTree(tree)) this.#dictionaries.set(locale, dictionaryOf(locale, tree));
    }
  }

  translator(locale: string = this.#settings.defaultLocale): Translator {
    let translator = this.#translators.get(locale);
    if (!translator) {
      translator = new Translator(locale, this.#dictionariesFor(locale));
      if (this.#translators.size >= MOST_TRANSLATORS) this.#translators.clear();
      this.#translators.set(locale, translator);
    }
    return translator;
  }

  /** The locale's own files, the fallbacks that the app names, `Intl`, the default locale, and the built-in English. */
  #dictionariesFor(locale: string): Dictionary[] {
    const { localeFallbacks, defaultLocale } = this.#settings;
    const own = localeFallbacks === false ? [locale] : withParents(locale);
    const named =
      typeof localeFallbacks === "boolean"
        ? []
        : own.flatMap((each) => (Object.hasOwn(localeFallbacks, each) ? localeFallbacks[each]! : []));
    const near = [...own, ...named.flatMap(withParents).filter((each) => !isEnglish(each) || isEnglish(locale))];
    const far = localeFallbacks === false ? [] : [...named, defaultLocale].flatMap(withParents);
    const filesOf = (locales: string[]): Dictionary[] => locales.flatMap((each) => this.#dictionaries.get(each) ?? []);
    return [
      ...new Set([
        ...filesOf(near),
        ...(isEnglish(locale) ? [] : [intlDictionaryOf(locale)]),
        ...filesOf(far),
        this.#builtIn,
      ]),
    ];
  }
}

const catalogs = new WeakMap<TranslationSettings, Catalog>();

/** The catalog for an app's settings. The first call reads the locale files. */
export function catalogOf(settings: TranslationSettings): Catalog {
  let catalog = catalogs.get(settings);
  if (!catalog) {
    catalog = new Catalog(settings);
    catalogs.set(settings, catalog);
  }
  return catalog;
}
