import { SyntaxProblem } from "./syntax-problem.js";

export interface Token {
  readonly kind: "text" | "code" | "output" | "raw" | "comment";
  /** Text to print, or what stands between a tag's delimiters. */
  readonly value: string;
  /** The offset of `value` in the source. */
  readonly start: number;
  /** Opened with `<%-`. */
  readonly opensWithDash?: boolean;
  readonly closesWithDash?: boolean;
}

const OPENER = /<%(==|[=#%-])?/g;
const REST_OF_LINE = /[ \t]*\n/y;
const AFTER_OPEN_TAG = /<[%/]|\n|$/g;
const KINDS: Readonly<Record<string, Token["kind"]>> = { "=": "output", "==": "raw", "#": "comment" };

/** Where the tag's line starts, if only blanks stand between there and the tag. */
function indentStart(source: string, tag: number): number | undefined {
  let start = tag;
  while (source[start - 1] === " " || source[start - 1] === "\t") start--;
  return start === 0 || source[start - 1] === "\n" ? start : undefined;
}

function endOfBlankRest(source: string, from: number): number | undefined {
  REST_OF_LINE.lastIndex = from;
  return REST_OF_LINE.test(source) ? REST_OF_LINE.lastIndex : undefined;
}

/** Where the code of a tag that its author has yet to close most likely ends. */
function endOfOpenTag(source: string, start: number, close: number): number | undefined {
  const next = source.indexOf("<%", start);
  if (close !== -1 && (next === -1 || next >= close - 1)) return undefined;
  AFTER_OPEN_TAG.lastIndex = start;
  return AFTER_OPEN_TAG.exec(source)!.index;
}

/**
 * Splits a template by ERB's rules: a statement or comment that has its line to itself takes the
 * line with it, and `-%>` after an output takes the line's end. `isDraft` accepts tags that are not closed.
 */
export function tokenize(source: string, isDraft = false): Token[] {
  const tokens: Token[] = [];
  const lastCloser = source.lastIndexOf("%>");
  let text = "";
  let copied = 0;
  const endText = (upTo: number): void => {
    text += source.slice(copied, upTo);
    if (text !== "") tokens.push({ kind: "text", value: text, start: upTo });
    text = "";
  };

  OPENER.lastIndex = 0;
  for (let match = OPENER.exec(source); match; match = OPENER.exec(source)) {
    const start = OPENER.lastIndex;
    const close = start <= lastCloser ? source.indexOf("%>", start) : -1;
    if (match[1] === "%") {
      text += source.slice(copied, start - 1);
      copied = start;
      if (close !== -1) OPENER.lastIndex = close + 2;
      continue;
    }
    const kind = KINDS[match[1] ?? ""] ?? "code";
    const mayBeOpen = isDraft && (kind !== "comment" || close === -1);
    const openEnd = mayBeOpen ? endOfOpenTag(source, start, close) : undefined;
    if (openEnd !== undefined) {
      endText(match.index);
      tokens.push({ kind, value: source.slice(start, openEnd), start });
      copied = OPENER.lastIndex = openEnd;
      continue;
    }
    if (close === -1) {
      throw new SyntaxProblem('This tag is never closed. End it with "%>", or write "<%%" to print "<%".', match.index);
    }
    const closesWithDash = close > start && source[close - 1] === "-";
    const lineEnd = endOfBlankRest(source, close + 2);
    const isOutput = kind === "output" || kind === "raw";
    const lineStart = isOutput || lineEnd === undefined ? undefined : indentStart(source, match.index);
    endText(lineStart ?? match.index);
    const value = source.slice(start, closesWithDash ? close - 1 : close);
    tokens.push({ kind, value, start, opensWithDash: match[1] === "-", closesWithDash });
    const takesLineEnd = isOutput ? closesWithDash : lineStart !== undefined;
    copied = (takesLineEnd ? lineEnd : undefined) ?? close + 2;
    OPENER.lastIndex = copied;
  }
  endText(source.length);
  return tokens;
}
