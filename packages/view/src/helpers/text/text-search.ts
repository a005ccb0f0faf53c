const PATTERN_SYNTAX = /[\\^$.*+?()[\]{}|/]/g;

const isLowSurrogate = (code: number): boolean => code >= 0xdc00 && code <= 0xdfff;

/** A fresh global pattern. A string matches itself in any case; a RegExp keeps its own flags. */
export function searchPattern(phrase: unknown): RegExp {
  if (phrase instanceof RegExp) return new RegExp(phrase.source, `${phrase.flags.replace(/[gy]/g, "")}g`);
  return new RegExp(String(phrase).replace(PATTERN_SYNTAX, "\\$&"), "giu");
}

/** The first `count` code points. */
export function firstCharacters(text: string, count: number): string {
  let end = 0;
  for (let taken = 0; taken < count && end < text.length; taken++) end += text.codePointAt(end)! > 0xffff ? 2 : 1;
  return text.slice(0, end);
}

/** The last `count` code points. */
export function lastCharacters(text: string, count: number): string {
  let start = text.length;
  for (let taken = 0; taken < count && start > 0; taken++) {
    start -= start > 1 && isLowSurrogate(text.charCodeAt(start - 1)) ? 2 : 1;
  }
  return text.slice(start);
}

/** Where the last separator that starts at or before `limit` does so. */
export function lastSeparatorIndex(text: string, separator: string | RegExp, limit: number): number | undefined {
  if (!(separator instanceof RegExp)) {
    const index = text.lastIndexOf(separator, limit);
    return index === -1 ? undefined : index;
  }
  const sticky = new RegExp(separator.source, `${separator.flags.replace(/[gy]/g, "")}y`);
  for (let index = limit; index >= 0; index--) {
    sticky.lastIndex = index;
    if (sticky.test(text)) return index;
  }
  return undefined;
}
