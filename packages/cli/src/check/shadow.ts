import type { Template } from "@millrace/view";
import { type Problem, problemAt } from "../problems.js";
import type { Hidden, Output } from "../translation/output.js";
import type { Diagnostic } from "../tsc.js";

/** A template's translation, as a file for tsc. */
export interface Shadow {
  readonly template: Template;
  readonly output: Output;
}

/** What an editor would show in a template. Without `wasTypeChecked`, tsc stopped at errors of syntax. */
export function problemsOf(
  { template, output }: Shadow,
  diagnostics: readonly Diagnostic[],
  wasTypeChecked: boolean,
): Problem[] {
  const { text, spans, hidden } = output;
  const lineStarts = [0, ...[...text.matchAll(/\r\n|[\r\n\u2028\u2029]/g)].map((end) => end.index + end[0].length)];
  const withErrors = new Set<Hidden>();
  const shown = diagnostics.flatMap(({ line, column, message }) => {
    const offset = lineStarts[line - 1]! + column - 1;
    const hider = hidden.find(({ start, end }) => offset >= start && offset < end);
    if (hider && wasTypeChecked) {
      withErrors.add(hider);
      return [];
    }
    const span = spans.findLast(({ at }) => at <= offset);
    const origin = (span?.origin.start ?? 0) + (span?.isCopy ? Math.min(offset - span.at, span.length) : 0);
    return problemAt(template, origin, message);
  });
  const holds = (each: Hidden): boolean => each.start === each.end || (wasTypeChecked && !withErrors.has(each));
  const findings = hidden.flatMap((each) => (each.finding && holds(each) ? each.finding : []));
  return [...shown, ...findings.map(({ start, message }) => problemAt(template, start, message))];
}
