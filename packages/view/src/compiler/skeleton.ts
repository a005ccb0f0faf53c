import { MappedCode } from "./mapped-code.js";
import type { Token } from "./tokens.js";

/**
 * The skeleton is a template as parseable TypeScript. Output becomes an assignment to a marker, which
 * unlike a call needs no closing bracket, so a tag may open a block that a later tag closes.
 */
export const MARKERS = { text: "$$text", output: "$$print", raw: "$$raw" } as const;

const SKELETON_START = "(async function(){";
export const SKELETON_END = "\n})";

/** Code that JavaScript would join to the statement in the tag before it. */
const CONTINUES_LINE = /^\s*[([`+\-<]|^\s*\/[^/*]/;

export function buildSkeleton(tokens: readonly Token[], sourceLength: number): MappedCode {
  const code = new MappedCode();
  code.insert(SKELETON_START, 0);
  for (const [index, { kind, value, start }] of tokens.entries()) {
    if (kind === "comment") continue;
    if (kind === "text") {
      code.insert(`;${MARKERS.text}=${index};`, start);
      continue;
    }
    if (kind !== "code") code.insert(`;${MARKERS[kind]}=`, start + value.length - value.trimStart().length);
    else if (CONTINUES_LINE.test(value)) code.insert(";", start);
    code.copy(value, start);
    // The newline ends a line comment; the semicolon is blamed on the tag that left something open.
    const next = tokens[index + 1]?.kind;
    code.insert(
      kind !== "code" || (next !== "code" && next !== "comment") ? "\n;" : "\n",
      start + value.trimEnd().length,
    );
  }
  code.insert(SKELETON_END, sourceLength);
  return code;
}
