import { RouteDefinitionError } from "./errors.js";
import { escapeRegExp, escapeSegment } from "./escaping.js";
import type { ConstraintValue } from "./mapper-types.js";

/** What one segment may be, in a form that can stand inside a route's own expression. */
export interface SegmentConstraint {
  readonly source: string;
  readonly flags: string;
  /** The capturing groups in `source`, which move the groups of later segments. */
  readonly groupCount: number;
  readonly canHoldSlash: boolean;
  readonly whole: RegExp;
}

/** One character class, escape or character of an expression. */
const ATOM = /\[(?:\\.|[^\]\\])*\]|\\(?:x[\da-f]{2}|u[\da-f]{4}|[pu]\{[^}]*\}|.)|./gis;

function sourceOf(value: ConstraintValue): string {
  if (value instanceof RegExp) return value.source;
  const texts = [value].flat().map(String);
  return [...new Set([...texts, ...texts.map(escapeSegment)])].map(escapeRegExp).join("|");
}

export function segmentConstraint(name: string, value: ConstraintValue): SegmentConstraint {
  const flags = value instanceof RegExp ? value.flags.replace(/[^iu]/g, "") : "";
  // A constraint always covers its whole segment, so anchors add nothing.
  const atoms = (sourceOf(value).match(ATOM) ?? []).filter((atom) => atom !== "^" && atom !== "$");
  if (atoms.some((atom) => /^\\[1-9]/.test(atom))) {
    throw new RouteDefinitionError(`The constraint on "${name}" refers to a group by number. Use a named group.`);
  }
  const source = atoms.join("");
  return {
    source,
    flags,
    groupCount: new RegExp(`${source}|`, flags).exec("")!.length - 1,
    canHoldSlash: atoms.some((atom) => /^(?:[[./]|\\[^bBk])/.test(atom) && new RegExp(atom, flags).test("/")),
    whole: new RegExp(`^(?:${source})$`, flags),
  };
}
