import { pluralize as pluralOf } from "@millrace/model";
import { captureBlock } from "../../context/capture.js";
import { contextOf, type RunningView } from "../../context/view.js";
import { type Block, h, joinMarkup, type Markup, mapMarkup, type Printable, raw } from "../../markup/index.js";
import {
  assertWholeNumber,
  isNil,
  isUnfinished,
  optionChecker,
  type Text,
  takeBlock,
  takeOptions,
  textOf,
} from "../arguments.js";
import { firstCharacters, lastSeparatorIndex } from "./text-search.js";

export interface TruncateOptions {
  /** In code points, with the omission. The default is 30. */
  length?: number;
  /** Ends text that was cut; `"..."` by default. */
  omission?: string;
  /** Cuts at the last of these that fits. */
  separator?: string | RegExp | null;
  /** `false` prints the text as it is. */
  escape?: boolean;
}

export interface PluralizeOptions {
  /** The plural, for a word that the inflector gets wrong or that is not English. */
  plural?: string | null;
  /** In place of the render's locale. */
  locale?: string;
}

export interface WordWrapOptions {
  /** The longest line; 80 by default. */
  lineWidth?: number;
  /** Ends each line; a line feed by default. */
  breakSequence?: string;
}

const truncateOptions = optionChecker<TruncateOptions>("truncate", ["length", "omission", "separator", "escape"]);
const pluralizeOptions = optionChecker<PluralizeOptions>("pluralize", ["plural", "locale"]);
const wordWrapOptions = optionChecker<WordWrapOptions>("wordWrap", ["lineWidth", "breakSequence"]);

/** Shortens text. The block, such as a "Read more" link, follows only text that was cut. */
export function truncate(text: Text, block: Block): Markup | null;
export function truncate(text: Text, options?: TruncateOptions, block?: Block): Markup | null;
export function truncate(text: Text, ...rest: unknown[]): Markup | null {
  const block = takeBlock(rest);
  const { length = 30, omission = "...", separator, escape: escapes } = truncateOptions(rest[0] as TruncateOptions);
  assertWholeNumber(length, "truncate's length", 0);
  if (isNil(text)) return null;
  const print = escapes === false ? raw : h;
  const shorten = (whole: string, more: () => Printable): Markup => {
    if (firstCharacters(whole, length).length === whole.length) return print(text);
    const room = firstCharacters(whole, length - [...textOf(omission)].length).length;
    const end = isNil(separator) ? room : (lastSeparatorIndex(whole, separator, room) ?? room);
    return joinMarkup(print(whole.slice(0, end) + textOf(omission)), more());
  };
  if (!isUnfinished(text)) return shorten(String(text), () => block && captureBlock(block));
  // A block can be captured only while its template is running.
  const more = block && captureBlock(block);
  return mapMarkup(text, (whole) => shorten(whole, () => more));
}

/** `1 ticket`, `2 tickets`. Words are inflected in English only; in other locales, give the plural or use `t`. */
export function pluralize(
  this: RunningView,
  count: Text,
  singular: Text,
  plural?: string | null | PluralizeOptions,
  options?: PluralizeOptions,
): string {
  const rest = options ? [plural, options] : [plural];
  const given = pluralizeOptions(takeOptions(rest, "pluralize"));
  const word = textOf(singular);
  if (/^1(?:\.0+)?$/.test(textOf(count))) return `${count} ${word}`;
  const isEnglish = /^en\b/.test(given.locale ?? contextOf(this).locale);
  return `${count ?? 0} ${given.plural ?? rest[0] ?? (isEnglish ? pluralOf(word) : word)}`;
}

/** Breaks lines at spaces. A word longer than a line is left whole. */
export function wordWrap(text: Exclude<Text, Markup>, options?: WordWrapOptions): string;
export function wordWrap(text: Text, options?: WordWrapOptions): string | Markup;
export function wordWrap(text: Text, options?: WordWrapOptions): string | Markup {
  if (isUnfinished(text)) return mapMarkup(text, (finished) => wordWrap(finished, options));
  const { lineWidth = 80, breakSequence = "\n" } = wordWrapOptions(options);
  assertWholeNumber(lineWidth, "wordWrap's lineWidth", 1);
  const lineEnd = String.raw`[ \t\r\f\v]+\n?|\n*$|\n`;
  const lines = new RegExp(String.raw`([^\n]{1,${lineWidth}})(?:${lineEnd})|\n`, "gu");
  const whole = textOf(text);
  return whole.replace(lines, (match: string, line: string | undefined, start: number) =>
    start + match.length === whole.length ? (line ?? "") : (line ?? "") + breakSequence,
  );
}

/** Prints HTML from code, unescaped. Never give it text that a user wrote. */
export function safeConcat(this: RunningView, html: Printable): void {
  contextOf(this).print(raw(html));
}
