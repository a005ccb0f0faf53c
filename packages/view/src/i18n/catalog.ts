import { statSync } from "node:fs";
import { ArgumentError } from "@millrace/support";
import { ENGLISH } from "./english.js";
import { listLocaleFiles, readLocaleFile } from "./locale-files.js";
import { type Dictionary, Translator } from "./translator.js";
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

function flattenInto(entries: Map<string, Translation>, tree: TranslationTree, prefix: string): void {
  for (const [key, value] of Object.entries(Object.freeze(tree))) {
    entries.set(prefix + key, value);
    if (isTree(value)) flattenInto(entries, value, `${prefix}${key}.`);
  }
}

function pluralRulesOf(locale: string): Intl.PluralRules {
  try {
    return new Intl.PluralRules([locale.replaceAll("_", "-"), "en"]);
  } catch {
    return new Intl.PluralRules("en");
  }
}

function dictionaryOf(locale: string, tree: TranslationTree): Dictionary {
  const entries = new Map<string, Translation>();
  flattenInto(entries, tree, "");
  let rules: Intl.PluralRules | undefined;
  return {
    entries,
    pluralForm(count: number): string {
      rules ??= pluralRulesOf(locale);
      return rules.select(count);
    },
  };
}

/** `zh-Hant-TW` gives itself, `zh-Hant` and `zh`. */
function withParents(locale: string): string[] {
  const subtags = locale.split("-", MOST_SUBTAGS);
  return subtags.map((_, dropped) => subtags.slice(0, subtags.length - dropped).join("-"));
}

const versionOf = (files: readonly string[]): string =>
  files.map((file) => `${file} ${statSync(file, { throwIfNoEntry: false })?.mtimeMs}`).join("\n");

/** All the translations of one app. */
export class Catalog {
  readonly #settings: TranslationSettings;
  readonly #builtIn = dictionaryOf("en", mergeInto(Object.create(null), ENGLISH));
  readonly #translators = new Map<string, Translator>();
  #dictionaries = new Map<string, Dictionary>();
  #version: string | undefined;

  constructor(settings: TranslationSettings) {
    this.#settings = settings;
    this.refresh();
  }

  /** Reads the locale files again if one was changed, added or removed. */
  refresh(): void {
    const files = listLocaleFiles(this.#settings.localePaths);
    const version = versionOf(files);
    if (version === this.#version) return;
    const merged: MutableTree = Object.create(null);
    for (const source of [{ en: ENGLISH }, ...files.map(readLocaleFile), this.#settings.translations]) {
      mergeInto(merged, source);
    }
    this.#dictionaries = new Map(
      Object.entries(merged).flatMap(([locale, tree]) => (isTree(tree) ? [[locale, dictionaryOf(locale, tree)]] : [])),
    );
    this.#translators.clear();
    this.#version = version;
  }

  translator(locale: string = this.#settings.defaultLocale): Translator {
    let translator = this.#translators.get(locale);
    if (!translator) {
      const dictionaries = this.#localesToTry(locale).flatMap((each) => this.#dictionaries.get(each) ?? []);
      translator = new Translator(locale, [...dictionaries, this.#builtIn]);
      if (this.#translators.size >= MOST_TRANSLATORS) this.#translators.clear();
      this.#translators.set(locale, translator);
    }
    return translator;
  }

  #localesToTry(locale: string): string[] {
    const { localeFallbacks, defaultLocale } = this.#settings;
    if (localeFallbacks === false) return [locale];
    const own = withParents(locale);
    const named =
      localeFallbacks === true
        ? []
        : own.flatMap((each) => (Object.hasOwn(localeFallbacks, each) ? localeFallbacks[each]! : []));
    return [...new Set([...own, ...[...named, defaultLocale].flatMap(withParents)])];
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
