// The declarations that every template's translation imports as `$app`.
import { folderOf } from "@millrace/view/analysis";
import { ROUTE_IMPORTS } from "../route-types.js";
import type { SurveyedModel } from "../survey/facts.js";
import { isPartial } from "./catalog.js";
import { itemNameOf, partialName, type Surroundings } from "./surroundings.js";

const FIXED = `
export type Markup = import("millrace").Markup;
type List<Item> = Iterable<Item> | AsyncIterable<Item> | null | undefined;
export type Items<Item> = List<Item> | PromiseLike<List<Item>>;
export type Cached<Item> = boolean | ((item: Item) => unknown) | { key?(item: Item): unknown; expiresIn?: import("millrace").Duration; tags?: unknown };
type Answer<IsSo> = [IsSo] extends [true] ? { $yes: true } : {};
type IsAny<Value> = [0] extends [1 & Value] ? true : false;
type Holds<Value, Kind> = IsAny<Value> extends true ? false : [Extract<Value, Kind>] extends [never] ? false : true;
type Unwrapped<Value> = Awaited<Value> extends readonly (infer Item)[] ? Item : Awaited<Value>;
export const markup: Markup;
export function slot(...args: unknown[]): Markup | "";
export function given<Expected>(value: Expected): any;
export function dateFor<Helper>(helper: Helper): import("millrace").ControllerView["l"] extends Helper ? (date: Date | string | number) => Date : <Value>(value: Value) => Value;
export function isMarkup<Value>(value: Value): Answer<Holds<Unwrapped<Value>, Markup>>;
export function isPending<Value>(value: Value): Answer<Holds<Exclude<Value, Iterable<unknown>>, PromiseLike<unknown> | AsyncIterable<unknown>>>;

type ItemIn<Value> = Value extends Iterable<infer Item> ? Item : Value extends AsyncIterable<infer Item> ? Item : Value;
type ChoosesPartial = { toPartialPath: unknown } | { toModel: unknown } | { renderIn: unknown };
type Same<Item, Entry> = Entry extends { record: infer Model } ? [keyof Model] extends [never] ? never : [Item, Model] extends [Model, Item] ? Entry : never : never;
type EntryOf<Item, Table> = IsAny<Item> extends true ? never : Item extends ChoosesPartial ? never : Same<Item, Table>;
type Field<Entry, Key extends string> = Entry extends Record<Key, infer Type> ? Type : never;
type ProblemOf<Item, Table> = Item extends Field<EntryOf<Item, Table>, "accepts"> ? never : Field<EntryOf<Item, Table>, "problem">;
type Shown<Value, Problem> = [Problem] extends [never] ? Value : Problem;
type LocalsOf<Entry> = [Entry] extends [never] ? any : Field<Entry, "locals">;
interface Records<Table> {
  shown<Value>(value: Shown<Value, ProblemOf<ItemIn<Awaited<Value>>, Table>>): Value;
  localsFor<Value>(value: Value): (locals: LocalsOf<EntryOf<ItemIn<Awaited<Value>>, Table>>) => any;
}

export type Language = typeof globalThis & { [name: string]: any } & Record<
  "this" | "if" | "else" | "for" | "while" | "switch" | "const" | "let" | "await" | "async" | "new" | "typeof" | "true" | "false" | "null" | "return" | "break" | "continue" | "import" | "localAssigns",
  unknown
> & { /** What the page, a slot or a partial's block holds. */ yield: typeof slot };
`;

export const union = (texts: readonly string[]): string =>
  texts.map((text) => JSON.stringify(text)).join(" | ") || "never";

/** The locals that a partial needs besides those that its object or collection brings. */
export const withoutItem = (localsType: string, item: string): string =>
  `Omit<${localsType}, ${union([item, `${item}Counter`, `${item}Iteration`])}>`;

/** Under `admin`, the partial of a comment is `admin/comments/comment`. */
function pathUnder(namespace: string, path: string): string {
  const own = folderOf(folderOf(path)).split("/");
  const folders = namespace === "" ? [] : namespace.split("/");
  const shared = folders.findIndex((folder, index) => folder === own[index]);
  return [...(shared === -1 ? folders : folders.slice(0, shared)), path].join("/");
}

/** The ways in which `render` can show a model: one for each of its partial's files. */
function entriesFor(
  { type, partialPath, hasSubclasses }: SurveyedModel,
  namespace: string,
  surroundings: Surroundings,
): string[] {
  const name = partialName(pathUnder(namespace, partialPath));
  const item = itemNameOf(name);
  const entry = (accepts: string, locals: string, problem: string): string =>
    `{ record: ${type}; accepts: ${accepts}; locals: ${locals}; problem: ${JSON.stringify(problem)} }`;
  const listings = surroundings.named(name);
  if (listings.length === 0) return hasSubclasses ? [] : [entry("never", "any", `There is no partial ${name}.`)];
  return listings.map((listing) => {
    const locals = surroundings.localsTypeOf(listing);
    const accepts = locals && listing.locals?.includes(item) ? `${locals}[${JSON.stringify(item)}]` : "unknown";
    return entry(accepts, locals ? withoutItem(locals, item) : "any", `${name} declares another type for ${item}.`);
  });
}

export function sharedTypesOf(surroundings: Surroundings): string {
  const { survey, contexts, names } = surroundings;
  const namespaces = [...new Set(contexts.map(({ path }) => folderOf(path)))];
  const tables = namespaces.map((namespace) => {
    const entries = survey.models.flatMap((model) =>
      entriesFor(model, survey.prefixesPartialPaths ? namespace : "", surroundings),
    );
    return `  ${JSON.stringify(namespace)}: ${entries.join("\n    | ") || "never"};\n`;
  });
  return [
    `// Written by millrace, for the types of templates.\n${ROUTE_IMPORTS}${FIXED}`,
    `interface Routes {\n${survey.routeMembers}}`,
    ...contexts.map(
      ({ viewType, viewTypes }) => `export type ${viewType} = ${viewTypes.toSpliced(-1, 0, "Routes").join(" & ")};`,
    ),
    `export type PartialName = ${union(names.filter(isPartial).map((name) => name.replace(/(?<=^|\/)_(?=[^/]*$)/, "")))};`,
    `interface Tables {\n${tables.join("")}}`,
    "export function records<Namespace extends keyof Tables = keyof Tables>(): Records<Tables[Namespace]>;\nexport {};\n",
  ].join("\n");
}
