import { ArgumentError, assertNotFromRequest, describeValue, isPlainObject } from "@millrace/support";
import { h, isMarkup, raw } from "../markup/index.js";
import { MissingTranslationError, TranslationError } from "./errors.js";
import { interpolationPieces, type Values } from "./interpolation.js";
import type { Translator } from "./translator.js";
import { isTree, type TranslateOptions, type Translation } from "./types.js";

const HTML_KEY = /(?:^|[._])html$/;

export interface TranslationRequest {
  readonly translator: Translator;
  /** What a key that starts with a dot is relative to, such as `posts.index`. */
  readonly lazyScope: string | undefined;
  readonly raisesWhenMissing: boolean;
  /** Gives the result for a key that is missing and has no default. */
  whenMissing(key: string): unknown;
}

function fullKey(key: string, scope: TranslateOptions["scope"], lazyScope: string | undefined): string {
  if (typeof key !== "string" || key === "") {
    throw new ArgumentError(`A translation key must be a string that is not empty, not ${describeValue(key)}.`);
  }
  if (key.startsWith(".") && lazyScope === undefined) {
    throw new ArgumentError(`${describeValue(key)} is relative to a template's name, and here there is none.`);
  }
  const own = key.startsWith(".") ? lazyScope + key : key;
  return scope ? [scope, own].flat().join(".") : own;
}

function fillText(text: string, key: string, values: Values, isHtml: boolean): unknown {
  if (!text.includes("%") || Object.keys(values).length === 0) return isHtml ? raw(text) : text;
  const pieces = interpolationPieces(text, values, (name, reference) => {
    throw new TranslationError(`The translation ${key} uses ${reference}, but t was given no ${name}.`);
  });
  return isHtml ? h(pieces.map((piece, place) => (place % 2 === 0 ? raw(piece) : piece))) : pieces.join("");
}

function fill(entry: unknown, key: string, values: Values, isHtml: boolean): unknown {
  if (typeof entry === "string") return fillText(entry, key, values, isHtml);
  return Array.isArray(entry) ? entry.map((each) => fill(each, key, values, isHtml)) : entry;
}

/** A default is HTML only if it is markup: it may be a user's text, whatever its key is called. */
function fillDefault(fallback: unknown, key: string, values: Values, translator: Translator): unknown {
  const entry = isPlainObject(fallback) ? translator.inflect(fallback as Translation, values.count) : fallback;
  if (isMarkup(entry)) return entry.parts === undefined ? fillText(entry.text, key, values, true) : entry;
  if (typeof entry !== "string") return entry;
  return interpolationPieces(entry, values, (_, reference) => reference).join("");
}

/** What `t` means, in a template and in a controller. */
export function translateWith(request: TranslationRequest, key: unknown, options: TranslateOptions): unknown {
  if (Array.isArray(key)) return key.map((each) => translateWith(request, each, options));
  assertNotFromRequest(options, "t");
  const { translator, lazyScope } = request;
  const { scope, default: fallback, defaultKeys = [], locale: _, raise, ...values } = options;
  const keys = [key as string, ...defaultKeys].map((each) => fullKey(each, scope, lazyScope));
  for (const each of keys) {
    const entry = translator.find(each, values.count);
    if (entry !== undefined) return fill(entry, each, values, HTML_KEY.test(each));
    if (values.count !== undefined && isTree(translator.find(each))) {
      throw new TranslationError(`The translation ${each} has no plural form for ${values.count}. Give it "other".`);
    }
  }
  // A list holds alternatives, of which the first that is there counts.
  const chosen =
    Array.isArray(fallback) && fallback.length > 0
      ? fallback.find((each) => each !== null && each !== undefined)
      : fallback;
  if (chosen !== undefined) return fillDefault(chosen, keys[0]!, values, translator);
  if (raise ?? request.raisesWhenMissing) throw new MissingTranslationError(translator.locale, keys[0]!);
  return request.whenMissing(keys[0]!);
}
