import { InvalidPathError, PathTooLongError } from "./errors.js";
import { escapeRegExp } from "./escaping.js";
import type { Part, SegmentPart } from "./pattern.js";
import type { SegmentConstraint } from "./segment-constraint.js";
import type { PathParams } from "./types.js";

const LONGEST_SEGMENT = 2048;

export type SegmentConstraints = ReadonlyMap<string, SegmentConstraint>;

interface Capture extends SegmentPart {
  readonly group: number;
  readonly constraint: SegmentConstraint | undefined;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch (cause) {
    throw new InvalidPathError("The path is not valid percent-encoded UTF-8.", { cause });
  }
}

/** Checks one route against a path that is still encoded, as Rails does, so that `%2E` and `%2F` separate nothing. */
export class PathMatcher {
  readonly #expression: RegExp;
  readonly #captures: Capture[] = [];
  readonly #constraints: SegmentConstraints;
  /** One constraint's flags apply to the whole expression, so the others must then be checked alone. */
  readonly #hasFlags: boolean;
  #groupCount = 0;

  constructor(parts: readonly Part[], constraints: SegmentConstraints, isPrefix: boolean) {
    this.#constraints = constraints;
    const flags = [...new Set([...constraints.values()].flatMap((constraint) => [...constraint.flags]))].join("");
    this.#hasFlags = flags !== "";
    this.#expression = new RegExp(`^${this.#sourceOf(parts, "")}${isPrefix ? "(?=/|$)" : "$"}`, flags);
  }

  /** Adds the decoded segments to `params`. Gives the length of the match, or -1. */
  match(path: string, params: PathParams): number {
    const found = this.#expression.exec(path);
    if (found === null) return -1;
    for (const { kind, name, group, constraint } of this.#captures) {
      const value = found[group];
      if (value === undefined) continue;
      if (this.#hasFlags && constraint && !constraint.whole.test(value)) return -1;
      if (value.length > LONGEST_SEGMENT && kind === "param") {
        throw new PathTooLongError(`The path's "${name}" segment is longer than ${LONGEST_SEGMENT} characters.`);
      }
      params[name] = value.includes("%") ? decode(value) : value;
    }
    return found[0].length;
  }

  #sourceOf(parts: readonly Part[], textBefore: string): string {
    let source = "";
    let separator = textBefore;
    for (const part of parts) {
      if (part.kind === "optional") source += `(?:${this.#sourceOf(part.parts, separator)})?`;
      else if (part.kind === "text") source += escapeRegExp(part.text);
      else source += `(${this.#capture(part, separator)})`;
      separator = part.kind === "text" ? part.text : "";
    }
    return source;
  }

  #capture(part: SegmentPart, separator: string): string {
    const constraint = this.#constraints.get(part.name);
    this.#captures.push({ ...part, group: this.#groupCount + 1, constraint });
    this.#groupCount += 1 + (constraint?.groupCount ?? 0);
    if (constraint) return constraint.source;
    if (part.kind === "glob") return ".+?";
    // In ":a-:b", keeping "-" out of the second segment leaves one way to split, and so no backtracking.
    const sharesSegment = this.#captures.length > 1 && separator !== "" && !/[/.]/.test(separator);
    return sharesSegment ? `(?:(?!${escapeRegExp(separator)})[^/.?])+` : "[^/.?]+";
  }
}
