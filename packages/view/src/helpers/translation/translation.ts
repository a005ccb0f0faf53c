import { titleize } from "@millrace/model";
import { captureBlock } from "../../context/capture.js";
import { translatorOf } from "../../context/localization.js";
import { contextOf, hostOf, type RunningView, settingsOf } from "../../context/view.js";
import { localizeText } from "../../i18n/plain-text.js";
import { translateWith } from "../../i18n/translate.js";
import type { LocalizeOptions, TranslateOptions, TranslationSettings } from "../../i18n/types.js";
import type { Block, Markup } from "../../markup/index.js";
import { openOptions, takeBlock } from "../arguments.js";
import { element } from "../tags/element.js";

type TranslationBlock = Block<[translation: string | Markup, key: string]>;

/** The scope of `posts/_post` is `posts.post`. */
const lazyScopeOf = (view: RunningView): string | undefined =>
  contextOf(view).templateName?.replace(/^_/, "").replace(/\/_?/g, ".");

function missingNotice(locale: string, key: string): Markup {
  const attributes = { class: "translation_missing", title: `translation missing: ${locale}.${key}` };
  return element("span", attributes, titleize(key.slice(key.lastIndexOf(".") + 1)));
}

/**
 * The translation of a key. One that ends in `_html` is markup, with its values escaped.
 * For a key that holds a list or a group, name the type: `t<string[]>("date.day_names")`.
 */
export function translate(this: RunningView, key: string, block: TranslationBlock): Markup | null;
export function translate(
  this: RunningView,
  key: string,
  options: TranslateOptions,
  block: TranslationBlock,
): Markup | null;
export function translate<Result = string | Markup>(
  this: RunningView,
  key: string,
  options?: TranslateOptions,
): NoInfer<Result>;
export function translate(this: RunningView, keys: readonly string[], options?: TranslateOptions): (string | Markup)[];
export function translate(this: RunningView, key: string | readonly string[], ...rest: unknown[]): unknown {
  const block = takeBlock<[unknown, unknown]>(rest);
  const options = openOptions(rest[0] as TranslateOptions, "t");
  const translator = translatorOf(this, options.locale);
  const lazyScope = lazyScopeOf(this);
  const raisesWhenMissing = settingsOf<TranslationSettings>(this).raiseOnMissingTranslations;
  const whenMissing = (missing: string): Markup => missingNotice(translator.locale, missing);
  const translation = translateWith({ translator, lazyScope, raisesWhenMissing, whenMissing }, key, options);
  if (!block) return translation;
  return captureBlock(block, translation, typeof key === "string" && key.startsWith(".") ? lazyScope + key : key);
}

/** A time or date in the request's locale and time zone. One that may be missing needs the option `default`. */
export function localize(
  this: RunningView,
  value: Date | string | number | null | undefined,
  options?: LocalizeOptions,
): string {
  return localizeText(
    settingsOf<TranslationSettings>(this),
    contextOf(this).locale,
    hostOf(this).timeZone,
    value,
    openOptions(options, "l"),
  );
}
