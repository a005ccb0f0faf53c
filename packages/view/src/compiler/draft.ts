import { Script } from "node:vm";
import { allNodes, parseScript } from "./ast.js";
import { compiling } from "./compile.js";
import { type Directive, type Directives, readDirectives } from "./directives.js";
import { Generator } from "./generate.js";
import { checkNesting } from "./limits.js";
import { MappedCode } from "./mapped-code.js";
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

const MOST_DROPPED_TAGS = 2;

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

const holds = ({ kind, start, value }: Token, offset: number): boolean =>
  kind !== "text" && offset >= start && offset <= start + value.length;

function salvage(source: string, problem: SyntaxProblem): Draft | undefined {
  let tokens = tokenize(source, true);
  for (let dropped = 0; dropped <= MOST_DROPPED_TAGS; dropped++) {
    const { skeleton, root, places } = repair(buildSkeleton(tokens, source.length));
    if (root) {
      const nodes = allNodes(root);
      const brokenTags = tokens.filter((token) => [problem.offset, ...places].some((offset) => holds(token, offset)));
      const directives = directivesIn(tokens);
      return { tokens, directives, skeleton, root, nodes, freeNames: freeNamesIn(nodes), problem, brokenTags };
    }
    const hopeless = places[0] ?? problem.offset;
    tokens = tokens.map((token) => (holds(token, hopeless) ? { ...token, kind: "comment", value: "" } : token));
  }
  return undefined;
}

/** The compiler never reads the type of `this`. */
function checkThisType({ text, offset }: Directive): void {
  const code = new MappedCode();
  code.copy(text, offset);
  checkNesting(code);
  const { errors, program } = parseScript(`type This = ${text}\n;`);
  if (errors.length > 0 || program.body.filter(({ type }) => type !== "EmptyStatement").length !== 1)
    throw new SyntaxProblem("this is declared as a type, as in <%# this: PostsController %>.", offset);
}

function readDraft(source: string, isPartial: boolean): Draft {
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

/** Reads any text as a template. It never throws for what the text holds. */
export function parseDraft(source: string, isPartial: boolean): Draft {
  const draft = readDraft(source, isPartial);
  const { thisType } = draft.directives;
  const problem = thisType && attempt(() => checkThisType(thisType));
  if (!(problem instanceof SyntaxProblem)) return draft;
  return { ...draft, directives: { ...draft.directives, thisType: undefined }, problem: draft.problem ?? problem };
}
