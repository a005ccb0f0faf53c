import { addLocalizationSource } from "@millrace/model";
import { active } from "../engine/active.js";
import type { View } from "../engine/view.js";
import { hostOf, localeOf, settingsOf } from "../engine/view-access.js";
import { catalogOf } from "./catalog.js";
import type { Translator } from "./translator.js";

export type { Translator } from "./translator.js";
export { type WallClock, wallClock } from "./wall-clock.js";

/** The translator for this render's locale, or for the one given. */
export function translatorOf(view: View, locale?: string): Translator {
  return catalogOf(settingsOf(view)).translator(locale ?? localeOf(view));
}

export function timeZoneOf(view: View): string {
  return hostOf(view).timeZone ?? "UTC";
}

addLocalizationSource(() => {
  const view = active.frame?.view;
  return view && { translator: translatorOf(view), timeZone: timeZoneOf(view) };
});
