// Code that finds no errors, and is only there for an editor: second copies of names, put where TypeScript can say more of them.
import { baseOf, declarationsOf, folderOf, type Name, parentOf, scopesIn } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";
import { isPartial } from "./catalog.js";
import type { Checking } from "./checking.js";
import { isShorthand, type Meanings } from "./names.js";
import { FEATURES, type Range } from "./output.js";
import { union } from "./shared-types.js";

const NAVIGATION = FEATURES.definition | FEATURES.references | FEATURES.rename;

/** Each scope that has a name in it lists its variables, so there is a limit to how many. */
const MOST_VARIABLES = 200;

/** Serves `features` for a name as if it were a member of `owner`. */
function asMember({ output }: Checking, owner: string, range: Range, features: number): () => void {
  // The cursor at the end of a name is also at the start of what follows it.
  output.withhold({ start: range.start, end: range.end + 1 }, features);
  return () => {
    output.scaffold(`${owner}.`);
    output.project(range, features);
    output.scaffold(";");
  };
}

function ancestorsOf(node: Node): Node[] {
  const ancestors: Node[] = [];
  for (let each = parentOf(node); each; each = parentOf(each)) ancestors.push(each);
  return ancestors;
}

/** The blanks of a tag in which nothing is typed yet, by the block that the tag is in. */
function emptyTagsIn({ draft, edits }: Checking): [Node, Range][] {
  const empty = draft.tokens.filter(
    ({ kind, value }) => kind !== "text" && kind !== "comment" && /^[ \t]+$/.test(value),
  );
  const blocks =
    empty.length === 0
      ? []
      : draft.nodes
          .filter(({ type }) => type === "BlockStatement")
          .map((block) => ({ block, ...edits.rangeOf(block) }));
  return empty
    .slice(0, MOST_VARIABLES)
    .map(({ start, value }) => [
      blocks.findLast((each) => each.start <= start && start <= each.end)?.block ?? draft.root.body!,
      { start, end: start + value.length },
    ]);
}

/**
 * Completes a bare name from all that it could be. Declaring every helper in every template would do that too, but
 * an app has thousands of them, so the name is copied after an object that has them and the variables in scope.
 */
function completeNames(checking: Checking, { untyped }: Meanings): void {
  const { draft, edits, output, usage } = checking;
  const scopes = scopesIn(draft.nodes);
  const bindings = new Set<Node>(draft.nodes.flatMap(declarationsOf).flatMap(([, names]) => names));
  const places = new Map<Node, Range[]>();
  const add = (scope: Node, range: Range): void => void (places.get(scope)?.push(range) ?? places.set(scope, [range]));
  for (const node of draft.nodes) {
    if (node.type !== "Identifier" || bindings.has(node) || !draft.skeleton.isCopied(node.start) || isShorthand(node))
      continue;
    const scope = ancestorsOf(node).find((each) => scopes.get(each)?.size || each.type === "BlockStatement");
    if (scope) add(scope, edits.rangeOf(node));
  }
  const blanks = new Map(emptyTagsIn(checking).map(([block, range]) => [range, block]));
  for (const [range, block] of blanks) add(block, range);
  // A name that is used once may be the very one that is being typed.
  const given = [...untyped].filter(([name, uses]) => uses.length > 1 || usage.locals.has(name)).map(([name]) => name);
  for (const [scope, ranges] of places) {
    const around = [scope, ...ancestorsOf(scope)];
    const depth = around.findIndex(({ type }) => type === "BlockStatement");
    const variables = around.flatMap((each, at) =>
      [...(scopes.get(each) ?? [])].map((name) => [name, at < depth ? "any" : `typeof ${name}`] as const),
    );
    const members = [
      ...new Map([...variables, ...given.map((name) => [name, "any"] as const)].slice(0, MOST_VARIABLES).reverse()),
    ];
    const writers = ranges.map((range) => ({ isBlank: blanks.has(range), range }));
    for (const { range } of writers) output.withhold({ start: range.start, end: range.end + 1 }, FEATURES.completion);
    edits.prepend(around[depth]!, () => {
      output.scaffold(
        `{ const $scope = null! as { ${members.map(([name, type]) => `${name}: ${type};`).join(" ")} } & Locals & typeof $view & $app.Language;`,
      );
      for (const { isBlank, range } of writers) {
        output.scaffold("$scope.");
        output.project(range, FEATURES.completion);
        output.scaffold(isBlank ? " $;" : ";");
      }
      output.scaffold("}");
    });
  }
}

/** A declared local leads to its declaration and to those who pass it, and a helper method to the controller's. */
function linkNames(checking: Checking, { helpers }: Meanings): void {
  const { context, draft, edits } = checking;
  const link = (node: Name, owner: string, features: number): void =>
    edits.prepend(draft.root.body!, asMember(checking, owner, edits.rangeOf(node), features));
  for (const node of draft.freeNames)
    if (draft.directives.locals?.names.has(node.name)) link(node, "$locals", NAVIGATION);
  for (const node of helpers)
    if (context.helperMethods.includes(node.name)) link(node, "$view.controller", NAVIGATION | FEATURES.hover);
}

/** A partial's name completes, and leads to its file. */
function linkPartials({ context, draft, edits, listing, output, partialNames, surroundings }: Checking): void {
  if (partialNames.size === 0) return;
  const folders = [...context.prefixes, folderOf(listing.name)];
  const nearby = surroundings.names.filter((name) => isPartial(name) && folders.includes(folderOf(name)));
  const names = `$app.PartialName | ${union(nearby.map((name) => baseOf(name).slice(1)))}`;
  for (const [node, partial] of partialNames) {
    const range = edits.rangeOf(node);
    const module = partial?.isEts ? surroundings.moduleOf(partial) : undefined;
    const unclosedQuote = draft.skeleton.isCopied(node.end - 1) ? "" : draft.skeleton.text[node.start]!;
    output.withhold({ start: range.start, end: range.end + 1 }, FEATURES.completion | FEATURES.definition);
    edits.prepend(draft.root.body!, () => {
      output.scaffold(`$app.given<${names}>(`);
      output.project(range, FEATURES.completion);
      output.scaffold(`${unclosedQuote});`);
      if (module === undefined) return;
      output.scaffold("import(");
      output.project(range, FEATURES.definition, JSON.stringify(module));
      output.scaffold(");");
    });
  }
}

export function addAssists(checking: Checking, meanings: Meanings): void {
  completeNames(checking, meanings);
  linkNames(checking, meanings);
  linkPartials(checking);
}
