import type { Function as FunctionNode, Node, OxcError, Program } from "oxc-parser";
import { allNodes, parseScript, unwrap } from "./ast.js";
import { type Directives, readDirectives } from "./directives.js";
import { checkNesting } from "./limits.js";
import type { MappedCode } from "./mapped-code.js";
import { checkForMistakes } from "./mistakes.js";
import { freeNamesIn, type Name } from "./scopes.js";
import { buildSkeleton, SKELETON_END } from "./skeleton.js";
import { SyntaxProblem } from "./syntax-problem.js";
import { type Token, tokenize } from "./tokens.js";

/** A template as the compiler and the type checker both start from it. Node offsets are the skeleton's. */
export interface ParsedTemplate {
  readonly tokens: readonly Token[];
  readonly directives: Directives;
  readonly skeleton: MappedCode;
  /** The function whose body is the template. */
  readonly root: FunctionNode;
  /** Every node that is not inside a type, in source order, with `parent` set. */
  readonly nodes: readonly Node[];
  readonly freeNames: ReadonlySet<Name>;
}

export const AWAIT_HINT =
  "await works at a template's top level and in async blocks only. " +
  "Use for (const item of list) { … } instead of a callback, or make the block async.";

/** The parser notices an open bracket only at the end, but can say where it opened if the code ends there. */
function unclosedBracket(skeleton: MappedCode): SyntaxProblem | undefined {
  const [error] = parseScript(skeleton.text.slice(0, -SKELETON_END.length)).errors;
  const opened = error?.labels.find(({ message }) => message === "Opened here")?.start;
  if (opened === undefined || !skeleton.isCopied(opened)) return undefined;
  const closer = { "{": "}", "(": ")", "[": "]" }[skeleton.text[opened]!] ?? "}";
  return new SyntaxProblem(
    `This "${skeleton.text[opened]}" is never closed. Add <% ${closer} %> where its block ends.`,
    skeleton.originOf(opened),
  );
}

/** The parser takes Ruby's `@post` for a decorator, and stops later. At a character that is never code, it stops at once. */
function rubyField(skeleton: MappedCode): SyntaxProblem | undefined {
  const at = parseScript(skeleton.text.replaceAll("@", "¬")).errors[0]?.labels[0]?.start ?? 0;
  const name = /^@([\p{ID_Start}_]\p{ID_Continue}*)/u.exec(skeleton.text.slice(at))?.[1];
  if (name === undefined) return undefined;
  return new SyntaxProblem(`A controller's field is this.${name}, not @${name}.`, skeleton.originOf(at));
}

function explain(error: OxcError, skeleton: MappedCode): SyntaxProblem {
  const at = Math.max(0, ...error.labels.map(({ start }) => start));
  const opened = error.labels.find(({ message }) => message === "Opened here")?.start;
  const problem = (message: string, offset = at): SyntaxProblem =>
    new SyntaxProblem(message, skeleton.originOf(offset));
  if (/await` (is|loops are) only allowed/.test(error.message)) return problem(AWAIT_HINT);
  if (opened === 0)
    return problem(
      'A "}" here closes nothing. Remove it, or add the tag that opens its block.',
      skeleton.text.lastIndexOf("}", at),
    );
  const unclosed = at >= skeleton.text.length - SKELETON_END.length ? unclosedBracket(skeleton) : undefined;
  if (unclosed) return unclosed;
  if (skeleton.isCopied(at)) return problem(`${error.message}. ${error.helpMessage ?? "Check the code in this tag."}`);
  if (opened === undefined) return problem("The code in this tag ends too early. Complete it.");
  return problem(`This "${skeleton.text[opened]}" is never closed. Add its closing bracket.`, opened);
}

/** The function that a skeleton is, unless a bracket closed it early. */
export function rootOf({ body: [statement] }: Program, skeleton: MappedCode): FunctionNode | undefined {
  const root = statement?.type === "ExpressionStatement" ? unwrap(statement.expression) : undefined;
  return root?.type === "FunctionExpression" && root.end === skeleton.text.length - 1 ? root : undefined;
}

/** `isScript` reads the whole source as code, with no tags. Throws `SyntaxProblem`. */
export function parseTemplate(source: string, isScript = false): ParsedTemplate {
  const tokens: Token[] = isScript ? [{ kind: "code", value: source, start: 0 }] : tokenize(source);
  const directives = readDirectives(tokens);
  const skeleton = buildSkeleton(tokens, source.length);
  checkNesting(skeleton);
  const { errors, program } = parseScript(skeleton.text);
  if (errors[0]) throw rubyField(skeleton) ?? explain(errors[0], skeleton);
  const root = rootOf(program, skeleton);
  if (root === undefined) {
    throw new SyntaxProblem("The brackets in this template do not match. Look for one that closes too early.", 0);
  }
  const nodes = allNodes(root);
  const parsed = { tokens, directives, skeleton, root, nodes, freeNames: freeNamesIn(nodes) };
  checkForMistakes(parsed);
  return parsed;
}
