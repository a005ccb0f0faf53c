import { ArgumentError, describeValue } from "@millrace/support";
import { type LocalizeOptions, localizeText, type TranslateOptions, translateText } from "@millrace/view";
import { LRUCache } from "lru-cache";
import type { ActionContext } from "./action-context.js";

const LOCALE = /^[a-z]{2,8}(?:[-_][a-z\d]{1,8}){0,4}$/i;
const knownZones = new LRUCache<string, true>({ max: 1000 });

export function checkedTimeZone(timeZone: string): string {
  // The first use of Intl costs tens of milliseconds, which an app in UTC need not pay at start-up.
  if (timeZone === "UTC" || knownZones.get(timeZone)) return timeZone;
  try {
    new Intl.DateTimeFormat("en", { timeZone: String(timeZone) });
  } catch {
    throw new ArgumentError(`timeZone must be an IANA name such as "Europe/Paris", not ${describeValue(timeZone)}.`);
  }
  knownZones.set(timeZone, true);
  return timeZone;
}

export function setLocale(context: ActionContext, given: string | null | undefined): void {
  const locale = given ?? context.environment.engine.settings.defaultLocale;
  if (typeof locale !== "string" || !LOCALE.test(locale)) {
    throw new ArgumentError(
      `locale must be a language tag such as "fr" or "pt-BR", not ${describeValue(locale)}. ` +
        "Check a visitor's choice against the locales that you offer.",
    );
  }
  context.locale = locale;
  context.forgetRoutes();
}

export function setTimeZone(context: ActionContext, timeZone: string | null | undefined): void {
  context.timeZone = checkedTimeZone(timeZone ?? context.environment.timeZone);
}

export function translate(context: ActionContext, key: string, options?: TranslateOptions): string {
  const { environment, locale, definition, action } = context;
  const lazyScope = `${definition.path.replaceAll("/", ".")}.${action}`;
  return String(translateText(environment.engine.settings, locale, key, options, lazyScope));
}

export function localize(
  { environment, locale, timeZone }: ActionContext,
  value: Date | string | number | null | undefined,
  options?: LocalizeOptions,
): string {
  return localizeText(environment.engine.settings, locale, timeZone, value, options);
}
