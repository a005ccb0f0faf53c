import { ArgumentError } from "@millrace/support";
import { captureBlock } from "../../context/capture.js";
import { later, type RunningView } from "../../context/view.js";
import { type Block, h, type Markup, type Printable, raw } from "../../markup/index.js";
import { isBlank, isUnfinished, optionChecker, type Text, takeBlock, textOf } from "../arguments.js";
import { sanitize } from "../sanitize/sanitize.js";
import { searchPattern } from "./text-search.js";

export type Phrases = Text | RegExp | readonly (Text | RegExp)[];

export interface HighlightOptions {
  /** HTML of your own, in which `\1` or `$1` is the match. It is not escaped. */
  highlighter?: string | Markup;
  /** `false` trusts the text as HTML. */
  sanitize?: boolean;
}

const checked = optionChecker<HighlightOptions>("highlight", ["highlighter", "sanitize"]);

const MOST_PHRASES = 1000;
const TAG = /(<[^>]*>?)/;
const ENTITY = /&#?\w{1,32};/g;
const MATCH_REFERENCE = /\\[01&]|\$[1&]/;

/** The positions at which a mark would split an entity. */
function positionsInsideEntities(text: string): Set<number> {
  const positions = new Set<number>();
  for (const { index, 0: entity } of text.matchAll(ENTITY)) {
    for (let offset = 1; offset < entity.length; offset++) positions.add(index + offset);
  }
  return positions;
}

/** Marks from left to right. Of two phrases that start together, the earlier in the list wins. */
function markMatches(text: string, patterns: readonly RegExp[], mark: (match: string) => Printable): Printable[] {
  const forbidden = positionsInsideEntities(text);
  const nextMatch = (pattern: RegExp, from: number): RegExpExecArray | null => {
    pattern.lastIndex = from;
    for (const match of text.matchAll(pattern)) {
      if (match[0] && !forbidden.has(match.index) && !forbidden.has(match.index + match[0].length)) return match;
    }
    return null;
  };
  const upcoming = patterns.map((pattern) => nextMatch(pattern, 0));
  const pieces: Printable[] = [];
  for (let end = 0; ; ) {
    let first: RegExpExecArray | null = null;
    for (const [place, pattern] of patterns.entries()) {
      if (upcoming[place] && upcoming[place].index < end) upcoming[place] = nextMatch(pattern, end);
      const match = upcoming[place];
      if (match && (!first || match.index < first.index)) first = match;
    }
    pieces.push(raw(text.slice(end, first?.index)));
    if (!first) return pieces;
    pieces.push(mark(first[0]));
    end = first.index + first[0].length;
  }
}

/** Sanitizes HTML and marks each phrase in its text. A block is given the match and returns what replaces it. */
export function highlight(this: RunningView, text: Text, phrases: Phrases, block: Block<[match: Markup]>): Markup;
export function highlight(
  this: RunningView,
  text: Text,
  phrases: Phrases,
  options?: HighlightOptions,
  block?: Block<[match: Markup]>,
): Markup;
export function highlight(this: RunningView, text: Text, phrases: Phrases, ...rest: unknown[]): Markup {
  const block = takeBlock<[Markup]>(rest);
  const options = checked(rest[0] as HighlightOptions);
  if (isUnfinished(text)) {
    return later(this, text.finished(), (finished) => highlight.call(this, finished, phrases, options, block));
  }
  const patterns = [phrases].flat().filter((phrase) => !isBlank(phrase));
  if (patterns.length > MOST_PHRASES) throw new ArgumentError(`highlight takes at most ${MOST_PHRASES} phrases.`);
  const searches = patterns.map(searchPattern);
  const around = String(options.highlighter ?? "<mark>$1</mark>").split(MATCH_REFERENCE);
  // With its quotes escaped, a match is also safe inside one of the highlighter's attributes.
  const quoted = (match: string): string => match.replaceAll('"', "&quot;").replaceAll("'", "&#39;");
  const mark = (match: string): Printable =>
    block ? captureBlock(block, raw(match)) : raw(around.join(quoted(match)));
  const html = textOf(options.sanitize === false ? text : sanitize.call(this, text));
  return h(html.split(TAG).map((piece, place) => (place % 2 === 1 ? raw(piece) : markMatches(piece, searches, mark))));
}
