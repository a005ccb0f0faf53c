import { Controller } from "@millrace/controller";
import { buildModelName, camelize, dasherize, humanize, singularize, underscore } from "@millrace/model";
import { CommandError } from "../command.js";

const LONGEST_NAME = 60;

const RESERVED_WORDS = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

/** Names that generated code already uses for something else. */
const TAKEN = new Set(
  `application db form id layout model controller row rows values render notice alert timestamps
  Record Array Boolean Date Error Function Map Math Number Object Promise Set String Symbol`.split(/\s+/),
);

/** `Admin::LineItem`, `admin/line-item` and `admin/line_item` all give `["admin", "line_item"]`. */
export function segmentsOf(name: string | undefined, example: string): string[] {
  if (name === undefined) throw new CommandError(`Give a name, as in: millrace generate ${example}`);
  const segments = name.split(/::|\//).map((segment) => underscore(segment.replace(/[ -]/g, "_")));
  if (name.length <= LONGEST_NAME && segments.every((segment) => /^[a-z][a-z\d]*(?:_[a-z\d]+)*$/.test(segment)))
    return segments;
  throw new CommandError(
    `"${name}" cannot be a name. Use up to ${LONGEST_NAME} letters and digits, starting with a letter, as in LineItem or Admin/Post.`,
  );
}

export const pascal = (words: string): string => camelize(words.replaceAll("/", "_"), "upper");

export const kebab = (path: string): string => path.split("/").map(dasherize).join("/");

/** Every spelling of one resource. The examples are for `Admin/LineItem`. */
export class ResourceNames {
  /** `["admin"]` */
  readonly namespaces: readonly string[];
  /** `AdminLineItem` */
  readonly model: string;
  /** `Admin/LineItem` */
  readonly modelName: string;
  /** `admin/line_items` */
  readonly path: string;
  /** `line_item` */
  readonly element: string;
  /** `lineItem` */
  readonly one: string;
  /** `lineItems` */
  readonly many: string;
  /** `admin_line_items` */
  readonly table: string;
  /** `adminLineItems` */
  readonly tableConstant: string;
  /** `admin_line_item` */
  readonly paramKey: string;
  /** `adminLineItems`, as in `adminLineItemsPath` */
  readonly indexRoute: string;
  /** `Line item` */
  readonly human: string;
  readonly humanPlural: string;

  constructor(given: readonly string[]) {
    this.namespaces = given.slice(0, -1);
    this.modelName = [...this.namespaces, singularize(given.at(-1)!)].map(pascal).join("/");
    const { collection, element, human, paramKey, plural, routeKey } = buildModelName(this.modelName);
    const elements = collection.slice(collection.lastIndexOf("/") + 1);
    this.model = this.modelName.replaceAll("/", "");
    this.path = collection;
    this.element = element;
    this.one = camelize(element);
    this.many = elements === element ? `${this.one}List` : camelize(elements);
    this.table = plural;
    this.tableConstant = camelize(plural);
    this.paramKey = paramKey;
    this.indexRoute = camelize(routeKey);
    this.human = human;
    this.humanPlural = humanize(elements);
  }

  get modelFile(): string {
    return `app/models/${kebab([...this.namespaces, this.element].join("/"))}.ts`;
  }

  get tableFile(): string {
    return `db/schema/${kebab(this.table)}.ts`;
  }

  /** Refuses a name that would clash with the language, or, for a scaffold, with a controller's own members. */
  assertUsable(hasController: boolean): void {
    const isTaken = (name: string): boolean => RESERVED_WORDS.has(name) || TAKEN.has(name);
    const isMember = (name: string): boolean =>
      name in Controller.prototype || /^(?:index|show|edit|create|update|destroy)$/.test(name);
    const clash =
      [this.model, this.one, this.many, this.tableConstant].find(isTaken) ??
      (hasController ? [this.one, this.many].find(isMember) : undefined);
    if (clash === undefined) return;
    throw new CommandError(
      `"${clash}" already means something in JavaScript or Millrace. Choose a longer name, such as Site${this.model}.`,
    );
  }
}
