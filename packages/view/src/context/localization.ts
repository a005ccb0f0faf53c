import { addLocalizationSource } from "@millrace/model";
import { catalogOf } from "../i18n/catalog.js";
import type { Translator } from "../i18n/translator.js";
import type { TranslationSettings } from "../i18n/types.js";
import { running } from "./capture.js";
import { contextOf, hostOf, type RunningView, settingsOf } from "./view.js";

/** The translator for this render's locale, or for the one given. */
export function translatorOf(view: RunningView, locale?: string): Translator {
  return catalogOf(settingsOf<TranslationSettings>(view)).translator(locale ?? contextOf(view).locale);
}

export function timeZoneOf(view: RunningView): string {
  return hostOf(view).timeZone ?? "UTC";
}

addLocalizationSource(() => {
  const view = running.frame?.view;
  return view && { translator: translatorOf(view), timeZone: timeZoneOf(view) };
});
