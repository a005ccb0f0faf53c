import { underscore } from "./inflection.js";
import {
  humanAttributeName,
  humanModelName,
  i18nKeyOf,
  lookupFirst,
  MODEL_SCOPES,
  spellingsOf,
  type Translator,
} from "./translation.js";

const ENGLISH = {
  accepted: "must be accepted",
  blank: "can't be blank",
  confirmation: "doesn't match %{attribute}",
  empty: "can't be empty",
  equalTo: "must be equal to %{count}",
  even: "must be even",
  exclusion: "is reserved",
  fileTooLarge: "is too large (maximum is %{size})",
  fileTypeNotAllowed: "is not an allowed type of file",
  greaterThan: "must be greater than %{count}",
  greaterThanOrEqualTo: "must be greater than or equal to %{count}",
  inclusion: "is not included in the list",
  invalid: "is invalid",
  lessThan: "must be less than %{count}",
  lessThanOrEqualTo: "must be less than or equal to %{count}",
  notADate: "is not a valid date",
  notANumber: "is not a number",
  notAnInteger: "must be an integer",
  odd: "must be odd",
  otherThan: "must be other than %{count}",
  present: "must be blank",
  required: "must exist",
  restrictDependentDestroy: "Cannot be deleted while other records depend on it",
  taken: "has already been taken",
  tooFew: "has too few entries (minimum is %{count})",
  tooLong: "is too long (maximum is %{count} characters)",
  tooMany: "has too many entries (maximum is %{count})",
  tooShort: "is too short (minimum is %{count} characters)",
  wrongLength: "is the wrong length (should be %{count} characters)",
};

/** A kind of error that has a message in English. */
export type ErrorType = keyof typeof ENGLISH;

export interface ErrorOptions {
  /** Replaces the message of the error's type. */
  readonly message?: string;
  /** Values for the message, such as `count` for `%{count}`. */
  readonly [name: string]: unknown;
}

export interface ErrorEntry {
  readonly attribute: string;
  /** A type such as `"blank"`, or the message itself. */
  readonly type: string;
  readonly options: ErrorOptions;
}

const englishByKey = new Map(Object.entries(ENGLISH).map(([type, text]) => [underscore(type), text]));

function interpolate(text: string, values: Record<string, unknown>): string {
  return text.replace(/%\{(\w+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}

function translate(record: object | undefined, entry: ErrorEntry, translator: Translator): string | undefined {
  const { attribute, type, options } = entry;
  if (!/^\w+$/.test(type)) return undefined;
  const model = i18nKeyOf(record);
  const names = spellingsOf(attribute);
  const scopes = [...names.map((name) => `errors.attributes.${name}`), "errors.messages"];
  for (const root of model ? MODEL_SCOPES.toReversed() : []) {
    const scope = `${root}.errors.models.${model}`;
    scopes.unshift(...names.map((name) => `${scope}.attributes.${name}`), scope, `${root}.errors.messages`);
  }
  return lookupFirst(
    translator,
    scopes.flatMap((scope) => spellingsOf(type).map((key) => `${scope}.${key}`)),
    {
      attribute: humanAttributeName(record, attribute, translator),
      model: model && humanModelName(record!, translator),
      ...options,
    },
  );
}

export function messageOf(record: object | undefined, entry: ErrorEntry, translator: Translator | undefined): string {
  const { attribute, type, options } = entry;
  if (options.message !== undefined) return interpolate(options.message, options);
  const translated = translator && translate(record, entry, translator);
  if (translated !== undefined) return translated;
  const english = englishByKey.get(underscore(type));
  if (english === undefined) return interpolate(type, options);
  return interpolate(options.count === 1 ? english.replace("characters", "character") : english, {
    attribute: humanAttributeName(record, attribute, translator),
    ...options,
  });
}
