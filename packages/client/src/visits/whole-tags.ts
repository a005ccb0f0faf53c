import { PANEL } from "./panels.js";

/** Elements that must not reach the page in part: they run, or are read, as soon as they are there. */
const ATOMIC = "script|style|textarea|title|noscript|template|turbo-stream";

const TOKEN = new RegExp(
  [
    PANEL.source,
    "[^<&]+|&(?=[#\\w]*[^#\\w])|<(?=[^a-z/!])|<!--.*?-->",
    `<(?!template data-defer)(${ATOMIC})[\\s>].*?</\\3\\s*>`,
    `<(?!!--|(?:${ATOMIC})[\\s>])[a-z/!](?:=\\s*"[^"]*"|=\\s*'[^']*'|=(?!\\s*["'])|[^>=])*>`,
  ].join("|"),
  "isy",
);

/** How much of some HTML can be parsed now, leaving the parser between two tags. */
export function wholeLength(html: string): number {
  let length = 0;
  for (TOKEN.lastIndex = 0; TOKEN.test(html); ) length = TOKEN.lastIndex;
  return length;
}
