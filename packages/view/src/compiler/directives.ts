import type { Node } from "oxc-parser";
import { parseScript, stringValue } from "./ast.js";
import { checkNesting } from "./limits.js";
import { MappedCode } from "./mapped-code.js";
import { SyntaxProblem } from "./syntax-problem.js";
import type { Token } from "./tokens.js";

/** What follows the colon of a comment such as `<%# this: PostsController %>`. */
export interface Directive {
  readonly text: string;
  readonly offset: number;
}

export interface StrictLocals extends Directive {
  readonly names: ReadonlySet<string>;
  readonly required: readonly string[];
  /** The type has an index signature. */
  readonly allowsOthers: boolean;
}

export interface Directives {
  readonly locals: StrictLocals | undefined;
  readonly thisType: Directive | undefined;
  /** Slots that the template writes in ways the compiler cannot see. */
  readonly provides: readonly string[];
}

const TYPE_PREFIX = "type Locals=";

function directivesNamed(name: string, tokens: readonly Token[]): Directive[] {
  const pattern = new RegExp(`^\\s*${name}:\\s*`);
  return tokens.flatMap(({ kind, value, start }) => {
    const length = kind === "comment" ? pattern.exec(value)?.[0].length : undefined;
    return length === undefined ? [] : [{ text: value.slice(length).trimEnd(), offset: start + length }];
  });
}

function parseLocals(directive: Directive): StrictLocals {
  const code = new MappedCode();
  code.copy(directive.text, directive.offset);
  checkNesting(code);
  const { errors, program } = parseScript(TYPE_PREFIX + directive.text);
  const [alias] = errors.length === 0 && program.body.length === 1 ? program.body : [];
  if (alias?.type !== "TSTypeAliasDeclaration" || alias.typeAnnotation.type !== "TSTypeLiteral") {
    const at = Math.max(0, (errors[0]?.labels[0]?.start ?? 0) - TYPE_PREFIX.length);
    throw new SyntaxProblem(
      "Locals are declared as an object type, as in <%# locals: { post: Post; compact?: boolean } %>.",
      directive.offset + at,
    );
  }
  const { members } = alias.typeAnnotation;
  const named = members.flatMap((member) => {
    if (member.type !== "TSPropertySignature" && member.type !== "TSMethodSignature") return [];
    const key: Node = member.key;
    return [{ name: key.type === "Identifier" ? key.name : (stringValue(key) ?? ""), optional: member.optional }];
  });
  return {
    ...directive,
    names: new Set(named.map(({ name }) => name)),
    required: named.filter(({ optional }) => !optional).map(({ name }) => name),
    allowsOthers: members.some(({ type }) => type === "TSIndexSignature"),
  };
}

export function readDirectives(tokens: readonly Token[]): Directives {
  const [locals, second] = directivesNamed("locals", tokens);
  if (second) throw new SyntaxProblem("Locals are declared twice. Put them all in one comment.", second.offset);
  return {
    locals: locals && parseLocals(locals),
    thisType: directivesNamed("this", tokens)[0],
    provides: directivesNamed("provides", tokens).flatMap(({ text }) => text.match(/[^\s,"']+/g) ?? []),
  };
}
