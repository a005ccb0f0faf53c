import { didYouMean } from "@millrace/support";
import { callOf, folderOf, isChoice, isFunction, stringValue, unwrap } from "@millrace/view/analysis";
import type { CallExpression, Node } from "oxc-parser";
import type { Listing } from "./catalog.js";
import type { Checking } from "./checking.js";
import type { Code } from "./edits.js";
import { Given } from "./given.js";
import { withoutItem } from "./shared-types.js";
import { itemNameOf, partialName } from "./surroundings.js";
import { keyOf } from "./usage.js";

const NAMES_A_TEMPLATE = ["template", "inline", "file", "plain", "html", "body", "renderable"];
const PENDING_COLLECTION =
  "render gives null only for a collection that is known to be empty, and this one is still to come. Await it first.";

/** The partial that a name is sure to mean. Reports one that cannot exist. */
function findPartial(checking: Checking, node: Node | undefined): Listing | undefined {
  const { context, isShared, listing, partialNames, report, surroundings } = checking;
  const name = stringValue(node)?.replace(/^\/|\.\w+(?:\.\w+)?$/g, "");
  if (node === undefined || name === undefined) return undefined;
  const within = (folders: readonly string[]): string[] =>
    folders.map((folder) => partialName(folder === "" ? name : `${folder}/${name}`));
  const exists = (path: string): boolean => surroundings.named(path).length > 0;
  const paths = name.includes("/") ? [partialName(name)] : within([...context.prefixes, folderOf(listing.name)]);
  const candidates = surroundings.named(paths.find(exists) ?? "");
  const found = candidates.find(({ format }) => format === listing.format) ?? candidates[0];
  partialNames.set(unwrap(node), found);
  if (found) return found;
  const otherFolders =
    isShared && !name.includes("/") ? surroundings.peersOf(context).flatMap(({ prefixes }) => prefixes) : [];
  if (!within(otherFolders).some(exists))
    report(
      node,
      `There is no partial ${[...new Set(paths)].join(" or ")}.${didYouMean(paths[0]!, surroundings.names)}`,
    );
  return undefined;
}

/** Passes the locals to `checker`. If there are none, that is blamed on what is rendered. */
function expectLocals(checker: Code[], rendered: Given, locals: Given | undefined): void {
  if (locals) locals.follow(...checker, "(");
  else rendered.follow("(", ...checker, "({}), ");
}

/** Which partial shows a record depends on its type, so TypeScript does the looking. */
function checkRecords({ context, isShared }: Checking, records: Given, locals: Given | undefined): void {
  const table = `$app.records${isShared ? "" : `<${JSON.stringify(folderOf(context.path))}>`}()`;
  expectLocals([`${table}.localsFor(`, ...records.echo, ")"], records, locals);
  records.follow(`${table}.shown(`);
}

function checkOptions(checking: Checking, options: ReadonlyMap<string | undefined, Given>, isTested: boolean): void {
  const { edits, output, surroundings } = checking;
  const main = options.has("partial") ? "partial" : "layout";
  for (const key of ["spacerTemplate", "fallback", "layout"])
    if (key !== main) findPartial(checking, options.get(key)?.value);
  const partial = findPartial(checking, options.get(main)?.value);
  const type = partial && surroundings.localsTypeOf(partial);
  const as = stringValue(options.get("as")?.value);
  const [collection, locals] = [options.get("collection"), options.get("locals")];
  // A spread or a computed key may bring any option.
  const isKnown = !options.has(undefined) && options.has("as") === (as !== undefined);
  const item =
    partial && isKnown && (options.has("object") || collection) ? (as ?? itemNameOf(partial.name)) : undefined;
  const itemType = type && item && partial.locals?.includes(item) ? `${type}[${JSON.stringify(item)}]` : "any";
  options.get("cached")?.follow(`$app.given<$app.Cached<${itemType}>>(`);
  if (collection && isTested) {
    const finding = { ...edits.rangeOf(collection.value), message: PENDING_COLLECTION };
    collection.follow(
      "($app.isPending(",
      ...collection.echo,
      ").",
      () => output.reportUnlessWrong("$yes", finding),
      ", ",
    );
  }
  collection?.follow(`$app.given<$app.Items<${itemType}>>(`);
  if (!isKnown) return;
  const records = options.get("partial") ?? collection;
  if (records && stringValue(records.value) === undefined && as === undefined) checkRecords(checking, records, locals);
  else if (type && (options.has("partial") || !collection)) {
    options.get("object")?.follow(`$app.given<${itemType}>(`);
    expectLocals([`$app.given<${item ? withoutItem(type, item) : type}>`], options.get(main)!, locals);
  }
}

function checkRender(checking: Checking, call: CallExpression): void {
  const [first, second] = call.arguments;
  if (first === undefined || first.type === "SpreadElement") return;
  const object = unwrap(first);
  if (object.type === "ObjectExpression") {
    if (object.properties.some((property) => NAMES_A_TEMPLATE.includes(keyOf(property) ?? ""))) return;
    const values = object.properties.filter(
      (each) => each.type !== "Property" || (each.kind === "init" && !each.method),
    );
    const options = new Map(values.map((property) => [keyOf(property), new Given(checking.edits, property)]));
    checkOptions(checking, options, isChoice(call));
    for (const option of options.values()) option.end();
    return;
  }
  const partial = findPartial(checking, first);
  if (second?.type === "SpreadElement") return;
  const type = partial && checking.surroundings.localsTypeOf(partial);
  const rendered = new Given(checking.edits, first);
  const locals = second && !isFunction(unwrap(second)) ? new Given(checking.edits, second) : undefined;
  if (type) expectLocals([`$app.given<${type}>`], rendered, locals);
  else if (stringValue(first) === undefined) checkRecords(checking, rendered, locals);
}

/** Checks that the partial of each `render` exists, and is given the locals that it declares. */
export function checkRenders(checking: Checking): void {
  for (const node of checking.draft.freeNames) {
    const call = node.name === "render" ? callOf(node) : undefined;
    if (call) checkRender(checking, call);
  }
}
