import { type Markup, mapMarkup } from "../../markup/index.js";
import { assertWholeNumber, isNil, isUnfinished, optionChecker, type Text } from "../arguments.js";
import { firstCharacters, lastCharacters, searchPattern } from "./text-search.js";

export interface ExcerptOptions {
  /** How much to keep on each side: characters, or pieces when there is a separator. The default is 100. */
  radius?: number;
  /** Stands where text was cut; `"..."` by default. */
  omission?: string;
  /** Cuts only at this, such as `" "` for whole words. */
  separator?: string | null;
}

interface Window {
  text: string;
  isCutBefore: boolean;
  isCutAfter: boolean;
}

const checked = optionChecker<ExcerptOptions>("excerpt", ["radius", "omission", "separator"]);

function characterWindow(before: string, found: string, after: string, radius: number): Window {
  const [left, right] = [lastCharacters(before, radius), firstCharacters(after, radius)];
  return { text: left + found + right, isCutBefore: left !== before, isCutAfter: right !== after };
}

function pieceWindow(before: string, found: string, after: string, radius: number, separator: string): Window {
  const split = (text: string): string[] => text.split(separator === " " ? /[ \t\n\v\f\r]/ : separator);
  const [left, right] = [split(before), split(after)];
  const centre = left.pop() + found + right.shift();
  const [earlier, later] = [left.filter(Boolean), right.filter(Boolean)];
  return {
    text: [...earlier.slice(Math.max(0, earlier.length - radius)), centre, ...later.slice(0, radius)].join(separator),
    isCutBefore: earlier.length > radius,
    isCutAfter: later.length > radius,
  };
}

/** The text around the first match of a phrase, or `null` when there is none. */
export function excerpt(text: Exclude<Text, Markup>, phrase: Text | RegExp, options?: ExcerptOptions): string | null;
export function excerpt(text: Text, phrase: Text | RegExp, options?: ExcerptOptions): string | Markup | null;
export function excerpt(text: Text, phrase: Text | RegExp, options?: ExcerptOptions): string | Markup | null {
  if (isUnfinished(text)) return mapMarkup(text, (finished) => excerpt(finished, phrase, options));
  const { radius = 100, omission = "...", separator } = checked(options);
  assertWholeNumber(radius, "excerpt's radius", 0);
  if (isNil(text) || isNil(phrase)) return null;
  const whole = String(text);
  const match = searchPattern(phrase).exec(whole);
  if (!match) return null;
  const sides = [whole.slice(0, match.index), match[0], whole.slice(match.index + match[0].length)] as const;
  const kept = separator ? pieceWindow(...sides, radius, separator) : characterWindow(...sides, radius);
  return `${kept.isCutBefore ? omission : ""}${kept.text.trim()}${kept.isCutAfter ? omission : ""}`;
}
