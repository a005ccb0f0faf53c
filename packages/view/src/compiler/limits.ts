import type { MappedCode } from "./mapped-code.js";
import { SyntaxProblem } from "./syntax-problem.js";

const DEEPEST_BRACKETS = 200;
const BRACKET = /([([{])|([)\]}])/g;
/** Strings, comments and regular expressions, as far as they can be told without parsing, and else a bracket. */
const BRACKET_IN_CODE =
  /([([{])|([)\]}])|"(?:[^"\\\n]|\\.){0,500}"|'(?:[^'\\\n]|\\.){0,500}'|`(?:[^`\\$]|\\.){0,500}`|\/\/.*|\/\*[\s\S]{0,500}?\*\/|(?<=[([{,=:] ?)\/(?:[^/\\\n]|\\.){1,500}\//g;
/** Room for the brackets that this reading gets wrong. */
const DEEPEST_IN_CODE = 1000;
const LONGEST_CHAIN = 2000;
const CHAIN_TOKEN =
  /"[^"\n]*"|'[^'\n]*'|(?<end>[;,]|\n\s*(?:const|let) [\w$]+ ?=)|(?<else>\belse\b)|(?<link>[-+*/%!~?:=<&|^.([`]|\b(?:await|new|typeof|keyof|void|delete|do|as|in)\b)/g;

/** The parser recurses on the native stack, where an overflow would end the process. */
function checkBracketDepth(code: MappedCode, pattern: RegExp, deepest: number): void {
  let depth = 0;
  for (const bracket of code.text.matchAll(pattern)) {
    depth = Math.max(0, depth + (bracket[1] ? 1 : bracket[2] ? -1 : 0));
    if (depth > deepest) {
      throw new SyntaxProblem(
        `Brackets are nested over ${DEEPEST_BRACKETS} deep. Move some of this into a partial.`,
        code.originOf(bracket.index),
      );
    }
  }
}

/** Operators and `else` nest without brackets, and so can overflow that stack too. */
function checkChainLength(code: MappedCode): void {
  let links = 0;
  let elses = 0;
  for (const { groups, index } of code.text.matchAll(CHAIN_TOKEN)) {
    if (groups!.end) links = 0;
    if ((groups!.link && ++links > LONGEST_CHAIN) || (groups!.else && ++elses > LONGEST_CHAIN)) {
      throw new SyntaxProblem(
        `There are over ${LONGEST_CHAIN} operators in this statement, or else branches in this template. Split it up.`,
        code.originOf(index),
      );
    }
  }
}

/** Refuses code that is unsafe to parse. */
export function checkNesting(code: MappedCode): void {
  checkBracketDepth(code, BRACKET, DEEPEST_BRACKETS);
  // A closing bracket in a string closes nothing.
  checkBracketDepth(code, BRACKET_IN_CODE, DEEPEST_IN_CODE);
  checkChainLength(code);
}
