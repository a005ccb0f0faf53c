import type { Node } from "oxc-parser";
import {
  type AnyFunction,
  calledMethod,
  calledName,
  callReceiving,
  isFunction,
  outermost,
  parentOf,
  unwrap,
} from "./ast.js";
import { CACHE_HELPERS, HEAD_HELPERS, isMarkerName, markupFunctions, writesInPlace } from "./markers.js";
import { AWAIT_HINT, type ParsedTemplate } from "./parse.js";
import { isAssignmentTarget, type Name } from "./scopes.js";
import { SyntaxProblem } from "./syntax-problem.js";

const RESERVED = new Set(["implements", "interface", "let", "package", "private", "protected", "public", "static"]);
const STATEMENT_HELPERS = new Set([
  ...CACHE_HELPERS,
  ...HEAD_HELPERS,
  "provide",
  "contentFor",
  "concat",
  "safeConcat",
  "flush",
  "push",
  "resetCycle",
]);
const NEEDS_COMPILING = new Set([
  "TSEnumDeclaration",
  "TSModuleDeclaration",
  "TSParameterProperty",
  "TSImportEqualsDeclaration",
  "Decorator",
]);
const CHANGES_SOMETHING = new Set(["AssignmentExpression", "UpdateExpression"]);

function functionMistake(fn: AnyFunction, holdsMarkup: boolean): string | undefined {
  if (fn.generator && holdsMarkup) return "A generator cannot hold markup. Use an ordinary or an async function.";
  if (fn.async && writesInPlace(fn)) {
    return "forEach does not wait for an async callback. Write for (const item of list) { … }, where await works.";
  }
  const call = callReceiving(fn);
  const isMap = calledMethod(call) === "map" || calledMethod(call) === "flatMap";
  const givesMarkup = holdsMarkup || (fn.body !== null && calledName(unwrap(fn.body)) === "render");
  if (call && isMap && givesMarkup && parentOf(outermost(call))?.type === "ExpressionStatement") {
    return "The markup that map returns here is dropped. Open the tag with <%= to print it, or use forEach.";
  }
  return undefined;
}

function nameMistake(node: Name): string | undefined {
  const { name } = node;
  if (name === "await") return AWAIT_HINT;
  if (name === "yield" && isAssignmentTarget(node)) return "yield cannot be assigned to. Choose another name.";
  return RESERVED.has(name)
    ? `"${name}" is a reserved word. Read a local of that name as localAssigns.${name}.`
    : undefined;
}

function bodiesOf(node: Node): (Node | null)[] {
  if (node.type === "IfStatement") return [node.consequent, node.alternate];
  return /^(For|While)/.test(node.type) && "body" in node ? [node.body as Node] : [];
}

/** `<%- value %>` prints raw HTML in EJS. Here it would be a statement, and print nothing. */
function looksLikeEjsOutput(
  statement: Node,
  dashedTags: ReadonlyMap<number, boolean>,
  parsed: ParsedTemplate,
): boolean {
  const closesWithDash = dashedTags.get(parsed.skeleton.originOf(statement.start));
  if (statement.type !== "ExpressionStatement" || closesWithDash === undefined) return false;
  const outer = unwrap(statement.expression);
  const value = outer.type === "AwaitExpression" ? unwrap(outer.argument) : outer;
  if (value.type !== "CallExpression") return !CHANGES_SOMETHING.has(value.type) && value === outer;
  const isStatement = STATEMENT_HELPERS.has(calledName(value) ?? "") || calledMethod(value) === "forEach";
  return !isStatement && (!closesWithDash || calledName(value) === "render");
}

/** Refuses code that would compile, but not do what its author meant. */
export function checkForMistakes(parsed: ParsedTemplate): void {
  const { nodes, freeNames, skeleton, tokens } = parsed;
  const holdMarkup = markupFunctions(nodes);
  const dashedTags = new Map(
    tokens
      .filter((token) => token.opensWithDash)
      .map(({ start, value, closesWithDash }) => [start + value.search(/\S/), closesWithDash === true]),
  );
  const mistakeIn = (node: Node): string | undefined => {
    if (isFunction(node)) return functionMistake(node, holdMarkup.has(node));
    if (
      node.type === "Identifier" &&
      node.name.startsWith("$$") &&
      !(isMarkerName(node.name) && !skeleton.isCopied(node.start))
    ) {
      return "Names that start with $$ belong to the compiler. Choose another.";
    }
    if (freeNames.has(node as Name)) return nameMistake(node as Name);
    if (node.type === "ImportExpression" || (node.type === "ImportDeclaration" && node.importKind !== "type")) {
      return "A template can only import types, with import type. Pass values as locals, or make them helpers.";
    }
    if (NEEDS_COMPILING.has(node.type) || node.type.startsWith("Export"))
      return "A template cannot declare this. Move it to a .ts file.";
    if (bodiesOf(node).some((body) => body?.type === "EmptyStatement" && !skeleton.isCopied(body.start))) {
      return "Markup under if, else, for or while needs braces, as in <% if (x) { %> … <% } %>.";
    }
    return looksLikeEjsOutput(node, dashedTags, parsed)
      ? "<%- starts a statement, so this prints nothing. Print with <%= … %>, or unescaped with <%== … %>; for a statement, write <% … %>."
      : undefined;
  };
  for (const node of nodes) {
    const mistake = mistakeIn(node);
    if (mistake) throw new SyntaxProblem(mistake, skeleton.originOf(node.start));
  }
}
