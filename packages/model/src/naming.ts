import { ArgumentError, describeValue } from "@millrace/support";
import { humanize, pluralize, underscore } from "./inflection.js";

/** Every spelling of a model's name. The examples are for `Shop/LineItem`. */
export interface ModelName {
  readonly name: string;
  /** `shop_line_item` */
  readonly singular: string;
  /** `shop_line_items` */
  readonly plural: string;
  readonly paramKey: string;
  /** The plural, with `_index` after it when it equals the singular. */
  readonly routeKey: string;
  readonly singularRouteKey: string;
  /** `line_item` */
  readonly element: string;
  /** `shop/line_items` */
  readonly collection: string;
  /** `Line item` */
  readonly human: string;
  /** `shop/line_item` */
  readonly i18nKey: string;
}

/** What a class may give as `static modelName`: `"Article"`, `"Admin/Post"` or `{ name: "Cactus", plural: "Cacti" }`. */
export type ModelNaming = string | { readonly name: string; readonly plural?: string };

export function buildModelName(naming: ModelNaming): ModelName {
  const { name, plural: givenPlural } = typeof naming === "string" ? { name: naming, plural: undefined } : naming;
  if (typeof name !== "string" || !/^[\p{L}_$][\p{L}\d_$/:]*$/u.test(name)) {
    throw new ArgumentError(
      `A record needs a name such as "Post", not ${describeValue(name)}. Name its class, or set static modelName.`,
    );
  }
  const path = underscore(name);
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const element = path.slice(folder.length);
  const collection = folder + (givenPlural === undefined ? pluralize(element) : underscore(givenPlural));
  const singular = path.replaceAll("/", "_");
  const plural = collection.replaceAll("/", "_");
  return Object.freeze({
    name,
    singular,
    plural,
    paramKey: singular,
    routeKey: plural === singular ? `${plural}_index` : plural,
    singularRouteKey: singular,
    element,
    collection,
    human: humanize(element),
    i18nKey: path,
  });
}

interface NamedClass {
  readonly name: string;
  readonly modelName?: ModelNaming;
}

const namesByPrototype = new WeakMap<object, ModelName>();

/** The record that an object stands for: what the `toModel()` of a presenter gives, else the object itself. */
export function modelOf(record: object): object {
  const { toModel } = record as { toModel?: unknown };
  return typeof toModel === "function" ? (toModel.call(record) ?? record) : record;
}

/** The name of a record, or of a class of records. */
export function modelNameOf(given: object): ModelName {
  const record = modelOf(given);
  const prototype: object | null = typeof record === "function" ? record.prototype : Object.getPrototypeOf(record);
  let name = namesByPrototype.get(prototype!);
  if (name) return name;
  if (!prototype || prototype === Object.prototype) {
    throw new ArgumentError(
      `Expected a record, but got ${describeValue(record)}. Use an instance of a class, or record("Post", row).`,
    );
  }
  const owner: NamedClass = prototype.constructor;
  name = buildModelName((Object.hasOwn(owner, "modelName") && owner.modelName) || owner.name);
  namesByPrototype.set(prototype, name);
  return name;
}
