// TypeScript's side of a content mapper, as its schemas/contentmapper.schema.json has it.
import type { Output } from "../translation/output.js";

const [VERBATIM, ATOM] = [0, 1];
const [IGNORE, EXPECT] = [0, 1];

/** The code of every message that is Millrace's own. */
const CODE = 1;

export function transformResultOf({ text, spans, hidden }: Output): object {
  const messages: object[] = [];
  const directives = hidden.map(({ start, end, finding }) => {
    if (finding === undefined) return [0, 0, start, end, IGNORE];
    const index = messages.push({ code: CODE, messageText: finding.message }) - 1;
    return [finding.start, finding.end - finding.start, start, end, EXPECT, index];
  });
  return {
    text,
    extension: ".mts",
    mappings: spans.map(({ at, length, origin, isCopy, features }) => [
      at,
      length,
      origin.start,
      origin.end - origin.start,
      isCopy ? VERBATIM : ATOM,
      features,
    ]),
    diagnosticDirectives: { unusedExpectDirectiveDiagnostics: messages, directives },
  };
}
