import { describeValue } from "@millrace/support";
import { RouteDefinitionError } from "./errors.js";
import { escapeUrl, upperCaseEscapes } from "./escaping.js";

export interface TextPart {
  readonly kind: "text";
  /** Percent-encoded, as it is in a request. */
  readonly text: string;
}

export interface SegmentPart {
  readonly kind: "param" | "glob";
  readonly name: string;
}

export type Token = TextPart | SegmentPart;

export type Part = Token | { readonly kind: "optional"; readonly parts: readonly Part[] };

const LONGEST_PATTERN = 2048;
const MOST_OPTIONAL_GROUPS = 8;
/** Each further glob would multiply the work of a failing match by the length of the path. */
const MOST_GLOBS = 2;

const TOKEN = /([:*])([A-Za-z_]\w*)|([()])|\\([:*()])|([^:*()\\]+|.)/gs;

/** Joins paths with single slashes, and moves a slash before an optional group into it. */
export function joinPaths(...paths: readonly string[]): string {
  const joined = `/${paths.join("/")}`.replace(/\/+/g, "/").replace(/\/(\(+)(\.|\/?)/g, (_, opening, next) => {
    return opening + (next === "." ? "." : "/");
  });
  return joined.endsWith("/") ? joined.slice(0, -1) : joined;
}

function appendText(parts: Part[], text: string): void {
  const last = parts.at(-1);
  const encoded = upperCaseEscapes(escapeUrl(text));
  if (last?.kind === "text") parts[parts.length - 1] = { kind: "text", text: last.text + encoded };
  else parts.push({ kind: "text", text: encoded });
}

function readParts(pattern: string, refuse: (reason: string) => never): Part[] {
  const open: Part[][] = [[]];
  let groups = 0;
  for (const [, sigil, name, bracket, escaped, text] of pattern.matchAll(TOKEN)) {
    const parts = open.at(-1)!;
    if (name) parts.push({ kind: sigil === ":" ? "param" : "glob", name });
    else if (bracket === "(") {
      if (++groups > MOST_OPTIONAL_GROUPS) refuse(`has more than ${MOST_OPTIONAL_GROUPS} optional groups`);
      open.push([]);
    } else if (bracket === ")") {
      if (open.length === 1) refuse('has a ")" that closes nothing');
      if (parts.length === 0) refuse("has an empty optional group");
      open.pop();
      open.at(-1)!.push({ kind: "optional", parts });
    } else if (text === "*") refuse('needs a name after "*", as in "*path"');
    else if (text && /[?#]/.test(text)) refuse('has "?" or "#". Write an optional segment as "(/:id)"');
    else appendText(parts, escaped ?? text!);
  }
  if (open.length > 1) refuse('has a "(" that is never closed');
  return open[0]!;
}

/** Parses Rails' path syntax: `:param`, `*glob` and `(optional)`. */
export function parsePattern(pattern: string): Part[] {
  const refuse = (reason: string): never => {
    throw new RouteDefinitionError(`The route ${describeValue(pattern)} ${reason}.`);
  };
  if (pattern.length > LONGEST_PATTERN) refuse(`is longer than ${LONGEST_PATTERN} characters`);
  const parts = readParts(pattern, refuse);
  const segments = segmentsOf(parts);
  const seen = new Set<string>();
  for (const { name } of segments) {
    if (seen.has(name)) refuse(`names the segment "${name}" twice`);
    if (["controller", "action", "__proto__"].includes(name)) refuse(`cannot have a segment named "${name}"`);
    seen.add(name);
  }
  if (segments.filter(({ kind }) => kind === "glob").length > MOST_GLOBS) refuse(`has more than ${MOST_GLOBS} globs`);
  for (const tokens of expand(parts)) {
    if (tokens.some((token, index) => isSegment(token) && isSegment(tokens[index + 1]))) {
      refuse("has two segments with nothing between them");
    }
  }
  return parts;
}

export function isSegment(part: Part | undefined): part is SegmentPart {
  return part?.kind === "param" || part?.kind === "glob";
}

export function segmentsOf(parts: readonly Part[]): SegmentPart[] {
  return parts.flatMap((part) => (part.kind === "optional" ? segmentsOf(part.parts) : isSegment(part) ? [part] : []));
}

/** Every way to take or leave the optional groups. */
export function expand(parts: readonly Part[]): Token[][] {
  let variants: Token[][] = [[]];
  for (const part of parts) {
    if (part.kind !== "optional") {
      for (const tokens of variants) tokens.push(part);
      continue;
    }
    const endings = [...expand(part.parts), []];
    variants = variants.flatMap((tokens) => endings.map((ending) => [...tokens, ...ending]));
  }
  return variants;
}
