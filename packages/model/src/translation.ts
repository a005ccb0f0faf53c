import { humanize, underscore } from "./inflection.js";
import { modelNameOf } from "./naming.js";
import { isRecord } from "./records.js";

export interface Translator {
  readonly locale: string;
  /** The text for a key, with `values` filled in and the plural chosen by `values.count`. */
  lookup(key: string, values?: Record<string, unknown>): string | undefined;
}

/** The language and time zone of the code that is running at this moment. */
export interface Localization {
  readonly translator: Translator;
  readonly timeZone: string;
}

const sources: (() => Localization | undefined)[] = [];

/** Adds a place to ask, after those added before it: the running template comes before its request. */
export function addLocalizationSource(source: () => Localization | undefined): void {
  sources.push(source);
}

export function currentLocalization(): Localization | undefined {
  for (const source of sources) {
    const localization = source();
    if (localization) return localization;
  }
  return undefined;
}

export function currentTranslator(): Translator | undefined {
  return currentLocalization()?.translator;
}

export function lookupFirst(
  translator: Translator | undefined,
  keys: readonly string[],
  values?: Record<string, unknown>,
): string | undefined {
  for (const key of keys) {
    const text = translator?.lookup(key, values);
    if (typeof text === "string") return text;
  }
  return undefined;
}

/** An attribute as the app spells it, then as a locale file from Rails would. */
export function spellingsOf(attribute: string): string[] {
  return [...new Set([attribute, underscore(attribute)])];
}

/** Where a locale file from Rails has its models. */
export const MODEL_SCOPES: readonly string[] = ["activemodel", "activerecord"];

export function i18nKeyOf(record: unknown): string | undefined {
  return isRecord(record) || typeof record === "function" ? modelNameOf(record).i18nKey : undefined;
}

/** An attribute's name for people: from `activemodel.attributes.post.title` or `attributes.title`, else humanized. */
export function humanAttributeName(
  record: object | null | undefined,
  attribute: string,
  translator: Translator | undefined = currentTranslator(),
): string {
  const model = translator && i18nKeyOf(record);
  const scopes = model
    ? [...MODEL_SCOPES.map((scope) => `${scope}.attributes.${model}`), "attributes"]
    : ["attributes"];
  const keys = translator ? scopes.flatMap((scope) => spellingsOf(attribute).map((name) => `${scope}.${name}`)) : [];
  return lookupFirst(translator, keys) ?? humanize(attribute.replaceAll(".", "_"));
}

/** A model's name for people: from `activemodel.models.post`, else humanized. */
export function humanModelName(record: object, translator: Translator | undefined = currentTranslator()): string {
  const { i18nKey, human } = modelNameOf(record);
  return (
    lookupFirst(
      translator,
      MODEL_SCOPES.map((scope) => `${scope}.models.${i18nKey}`),
      { count: 1 },
    ) ?? human
  );
}
