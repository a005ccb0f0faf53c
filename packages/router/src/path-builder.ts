import { describeValue } from "@millrace/support";
import { UrlGenerationError } from "./errors.js";
import { escapePath, escapeSegment } from "./escaping.js";
import type { Part, SegmentPart } from "./pattern.js";

const DOT_SEGMENT = /(?:^|\/)\.\.?(?:\/|$)/;

export function encodeSegment({ kind, name }: SegmentPart, value: string): string {
  const encoded = kind === "glob" ? escapePath(value) : escapeSegment(value);
  // A browser resolves dot segments, even encoded ones, so the link would lead to some other route.
  if (encoded.includes(".") && DOT_SEGMENT.test(encoded)) {
    throw new UrlGenerationError(`The segment "${name}" cannot be ${describeValue(value)}: a URL cannot hold . or ..`);
  }
  // A glob that began with a slash could make the path "//host".
  return kind === "glob" && encoded.startsWith("/") ? `%2F${encoded.slice(1)}` : encoded;
}

/** The path with these values, or `undefined` when one of its own segments has none. */
export function fillParts(parts: readonly Part[], values: ReadonlyMap<string, string>): string | undefined {
  let path = "";
  for (const part of parts) {
    if (part.kind === "text") path += part.text;
    else if (part.kind === "optional") path += fillOptional(part.parts, values);
    else if (values.has(part.name)) path += encodeSegment(part, values.get(part.name)!);
    else return undefined;
  }
  return path;
}

function hasValue(part: Part, values: ReadonlyMap<string, string>): boolean {
  if (part.kind === "optional") return part.parts.some((inner) => hasValue(inner, values));
  return part.kind !== "text" && values.has(part.name);
}

function fillOptional(parts: readonly Part[], values: ReadonlyMap<string, string>): string {
  return parts.some((part) => hasValue(part, values)) ? (fillParts(parts, values) ?? "") : "";
}
