import { Script } from "node:vm";
import { allNodes } from "./ast.js";
import { compiling } from "./compile.js";
import { type Directives, readDirectives } from "./directives.js";
import { Generator } from "./generate.js";
import { type ParsedTemplate, parseTemplate } from "./parse.js";
import { repair } from "./repair.js";
import { freeNamesIn } from "./scopes.js";
import { buildSkeleton } from "./skeleton.js";
import { SyntaxProblem } from "./syntax-problem.js";
import { type Token, tokenize } from "./tokens.js";
import { findWaits } from "./waits.js";

/** As much as can be read of a template that may be half typed. */
export interface Draft extends ParsedTemplate {
  /** Why it does not compile, if it does not. */
  readonly problem: SyntaxProblem | undefined;
  /** The tags whose code is unfinished or wrong. */
  readonly brokenTags: readonly Token[];
}

function attempt<Result>(step: () => Result): Result | SyntaxProblem {
  try {
    return compiling(step);
  } catch (error) {
    if (error instanceof SyntaxProblem) return error;
    throw error;
  }
}

function directivesIn(tokens: readonly Token[]): Directives {
  const all = attempt(() => readDirectives(tokens));
  return all instanceof SyntaxProblem ? readDirectives(tokens.filter(({ value }) => !/^\s*locals:/.test(value))) : all;
}

function salvage(source: string, problem: SyntaxProblem): Draft | undefined {
  const tokens = tokenize(source, true);
  const repaired = repair(buildSkeleton(tokens, source.length));
  if (repaired === undefined) return undefined;
  const { skeleton, root } = repaired;
  const nodes = allNodes(root);
  const places = [problem.offset, ...repaired.places];
  const brokenTags = tokens.filter(
    ({ kind, start, value }) => kind !== "text" && places.some((at) => at >= start && at <= start + value.length),
  );
  return {
    tokens,
    directives: directivesIn(tokens),
    skeleton,
    root,
    nodes,
    freeNames: freeNamesIn(nodes),
    problem,
    brokenTags,
  };
}

/** Reads any text as a template. It never throws for what the text holds. */
export function parseDraft(source: string, isPartial: boolean): Draft {
  const parsed = attempt(() => {
    const whole = parseTemplate(source);
    const generator = new Generator(whole, findWaits(whole, isPartial), { escapes: true, annotation: undefined });
    // The engine has the last word on what compiles. Nothing is run.
    new Script(generator.generate().text);
    return whole;
  });
  if (!(parsed instanceof SyntaxProblem)) return { ...parsed, problem: undefined, brokenTags: [] };
  const draft = attempt(() => salvage(source, parsed));
  return draft && !(draft instanceof SyntaxProblem) ? draft : { ...parseTemplate(""), problem: parsed, brokenTags: [] };
}
