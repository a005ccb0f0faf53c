import type { Markup } from "../markup/index.js";
import { catalogOf } from "./catalog.js";
import { translateWith } from "./translate.js";
import type { LocalizeOptions, TranslateOptions, TranslationSettings } from "./types.js";

/** `t` for a controller. A missing key gives plain text, and an `_html` key gives markup. */
export function translateText(
  settings: TranslationSettings,
  locale: string | undefined,
  key: string,
  options: TranslateOptions = {},
  lazyScope?: string,
): string | Markup {
  const translator = catalogOf(settings).translator(options.locale ?? locale);
  const whenMissing = (missing: string): string => `Translation missing: ${translator.locale}.${missing}`;
  const raisesWhenMissing = settings.raiseOnMissingTranslations;
  return translateWith({ translator, lazyScope, raisesWhenMissing, whenMissing }, key, options) as string | Markup;
}

/** `l` for a controller. */
export function localizeText(
  settings: TranslationSettings,
  locale: string | undefined,
  timeZone: string | undefined,
  value: Date | string | number | null | undefined,
  options: LocalizeOptions = {},
): string {
  const translator = catalogOf(settings).translator(options.locale ?? locale);
  return translator.localize(value, { ...options, timeZone: options.timeZone ?? timeZone });
}
