import { type TemplateFacts, UNKNOWN_FACTS } from "../compiler/facts.js";
import type { Lookup } from "./lookup.js";
import type { Template } from "./template.js";

/** What a template and the templates that it names, however deep, can do. */
export interface CombinedFacts {
  readonly slots: ReadonlySet<string>;
  /** A write can come from a template that is not named here, or from a function that was handed on. */
  readonly writesFromAfar: boolean;
  readonly freeNames: readonly string[];
  /** It runs code that cannot be seen from here: a partial with a computed name, or a controller's method. */
  readonly isOpenEnded: boolean;
  readonly defers: boolean;
  /** Changes whenever one of these templates does. */
  readonly digest: string;
}

function factsOf(template: Template | undefined): TemplateFacts {
  try {
    return template?.compiled.facts ?? UNKNOWN_FACTS;
  } catch {
    // It is reported if it is ever rendered.
    return UNKNOWN_FACTS;
  }
}

export function combinedFactsOf(start: Template, lookup: Lookup): CombinedFacts {
  const reached = new Set<Template | undefined>([start]);
  const all: TemplateFacts[] = [];
  for (const template of reached) {
    const facts = factsOf(template);
    all.push(facts);
    for (const { name, isPartial } of facts.namedTemplates) reached.add(lookup.find(name, isPartial, template));
  }
  return {
    slots: new Set(all.flatMap((facts) => [...facts.slots])),
    writesFromAfar: factsOf(start).writesFromAfar,
    freeNames: [...new Set(all.flatMap((facts) => [...facts.freeNames]))],
    defers: all.some((facts) => facts.defers),
    isOpenEnded: all.some((facts) => facts.isOpenEnded),
    get digest(): string {
      return [...reached].map((template) => template?.digest).join();
    },
  };
}
