import { cacheCallIn, declarationsOf, enclosingFunction, markupFunctions, unwrap } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";
import type { Checking } from "./checking.js";

const DROPPED_MARKUP = "This makes markup that is never printed. Open the tag with <%= and not <%.";
const MAY_BE_MARKUP = new Set(["CallExpression", "AwaitExpression", "TaggedTemplateExpression"]);

/** Reports statements whose markup is lost, and has blocks return theirs. */
export function markStatements({ draft, edits, output }: Checking): void {
  for (const node of draft.nodes) {
    if (node.type !== "ExpressionStatement" || cacheCallIn(node)) continue;
    if (!MAY_BE_MARKUP.has(unwrap(node.expression).type)) continue;
    const finding = { ...edits.rangeOf(node.expression), message: DROPPED_MARKUP };
    edits.wrap(node.expression, "$app.isMarkup((", [")).", () => output.reportUnlessWrong("$yes", finding)]);
  }
  for (const fn of markupFunctions(draft.nodes)) {
    if (fn !== draft.root && fn?.body?.type === "BlockStatement") edits.append(fn.body, "\n;return $app.markup;");
  }
}

/** A variable such as `const seen = []`, whose type TypeScript works out from the statements that follow. */
function evolves(node: Node): boolean {
  if (node.type !== "VariableDeclarator" || node.id.type !== "Identifier" || node.id.typeAnnotation) return false;
  const { init, parent } = node;
  if (init === null) return !/^For(?:In|Of)/.test(parent?.parent?.type ?? "");
  if (init.type === "ArrayExpression") return init.elements.length === 0;
  return (init.type === "Literal" && init.value === null) || (init.type === "Identifier" && init.name === "undefined");
}

/** A name that is unused or implicitly `any` is a mistake in a module, but would be a false alarm in a template. */
export function excuseDeclarations({ draft, edits, output }: Checking): void {
  const evolving = new Map<string, Node | undefined>();
  for (const node of draft.nodes) {
    for (const name of declarationsOf(node).flatMap(([, names]) => names)) {
      const start = name.parent?.type === "RestElement" ? name.parent.start : name.start;
      const isChecked = name.parent?.type === "VariableDeclarator" && name.typeAnnotation;
      if (!isChecked) output.quieten(edits.rangeOf({ start, end: name.start + name.name.length }));
      if (name.parent && evolves(name.parent)) evolving.set(name.name, enclosingFunction(name));
    }
  }
  for (const node of draft.nodes) {
    const isCaptured =
      node.type === "Identifier" && evolving.has(node.name) && evolving.get(node.name) !== enclosingFunction(node);
    if (isCaptured) output.quieten(edits.rangeOf(node));
  }
}
