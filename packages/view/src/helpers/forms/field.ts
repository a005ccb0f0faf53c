import { errorsOf, isRecord, modelNameOf, pluralize, toParam, valueBeforeTypeCast } from "@millrace/model";
import { ArgumentError, describeValue, didYouMean, isThenable } from "@millrace/support";
import { translatorOf } from "../../context/localization.js";
import { settingsOf, type View } from "../../context/view.js";
import { h, type Markup } from "../../markup/index.js";
import { isNil } from "../arguments.js";
import { choiceId } from "./choice-ids.js";
import { fieldText } from "./field-text.js";
import { holderOf } from "./models.js";
import { idIn, inNamespace, nameIn } from "./names.js";
import type { FormSettings } from "./settings.js";
import type { FieldIndex } from "./types.js";
import { type Attributes, isGiven, take, wireText } from "./values.js";

/** What the fields of one form, or of one `fieldsFor`, have in common. */
export interface FieldScope {
  /** The view that the form is in. */
  readonly view: View;
  /** The first part of each field's name. */
  readonly objectName: string;
  /** The record; the assign named `objectName` when there is none. */
  readonly object?: unknown;
  /** Goes between the scope and the attribute: `post[3][title]`. */
  readonly index?: FieldIndex | null | undefined;
  /** A prefix for ids. */
  readonly namespace?: string | null | undefined;
  /** Gives fields no ids. */
  readonly skipDefaultIds?: boolean | undefined;
  /** Whether a field may name an attribute that the record lacks. */
  readonly allowMethodNamesOutsideObject?: boolean | undefined;
}

/** `posts[]` and `post[tags[]]` ask for the record's id as their index. */
const AUTOMATIC_INDEX = /\[\](\]?)$/;

function assignNamed(view: View, name: string): unknown {
  const assign = name === "" || name === "__proto__" ? undefined : view.assigns?.[name];
  if (!isThenable(assign)) return assign;
  throw new ArgumentError(`this.${name} is a promise, so a field cannot read it. Await it and pass it as the model.`);
}

/** The name without its `[]`, the object that it stands for, and the index that `[]` asked for. */
export function resolveScope(
  scope: FieldScope,
  given?: unknown,
): [name: string, object: object | undefined, index?: string] {
  const isIndexed = scope.objectName.endsWith("]") && AUTOMATIC_INDEX.test(scope.objectName);
  const name = isIndexed ? scope.objectName.replace(AUTOMATIC_INDEX, "$1") : scope.objectName;
  const found = given ?? scope.object ?? assignNamed(scope.view, name);
  const object = typeof found === "object" && found !== null ? found : undefined;
  if (!isIndexed) return [name, object];
  if (isRecord(object)) return [name, object, toParam(object) ?? ""];
  throw new ArgumentError(
    `The name ${describeValue(scope.objectName)} takes its index from a record's id, but there is no record. ` +
      "Pass one, or use the index option.",
  );
}

/** One attribute of a form's object: its value, name, id, errors and human name. */
export class Field {
  readonly view: View;
  readonly objectName: string;
  readonly method: string;
  readonly object: object | undefined;
  readonly index: unknown;
  readonly namespace: unknown;
  readonly #skipsId: boolean;
  readonly #mayBeMissing: boolean;

  /** Takes the options that place a field out of `options`. */
  constructor(scope: FieldScope, method: string, options: Attributes) {
    const [objectName, object, automaticIndex] = resolveScope(scope, take(options, "object"));
    const index = take(options, "index");
    this.view = scope.view;
    this.objectName = objectName;
    this.method = wireText(method);
    this.object = object;
    this.index = index === null ? "" : (index ?? (scope.index === null ? "" : scope.index) ?? automaticIndex);
    this.namespace = take(options, "namespace") ?? scope.namespace;
    this.#skipsId = (take(options, "skipDefaultIds") ?? scope.skipDefaultIds) === true;
    const isLenient = take(options, "allowMethodNamesOutsideObject") ?? scope.allowMethodNamesOutsideObject;
    this.#mayBeMissing = isLenient === true || method === "_destroy";
  }

  get value(): unknown {
    return this.#read((object) => Reflect.get(object, this.method));
  }

  /** What the user typed, where the record kept it. */
  get typedValue(): unknown {
    return this.#read((object) => valueBeforeTypeCast(object, this.method));
  }

  /** The ids that an association holds, where the field names one: as `tagIds`, or as `tags`. */
  associatedIds(): PromiseLike<unknown> | undefined {
    const { object, method } = this;
    if (object === undefined) return undefined;
    const isForIds = method.endsWith("Ids") && !(method in holderOf(object, method));
    const name = isForIds ? pluralize(method.slice(0, -3)) : method;
    const association: unknown = Reflect.get(holderOf(object, name), name);
    const ids: unknown = isThenable(association) && Reflect.get(association, "ids");
    return typeof ids === "function" ? ids.call(association) : undefined;
  }

  get name(): string {
    return nameIn(this.objectName, this.method, this.index);
  }

  /** The field's id. `value` picks one of several radio buttons or check boxes. */
  idFor(value?: unknown, isForLabel = false): string | undefined {
    if (this.#skipsId) return undefined;
    const id = inNamespace(this.namespace, idIn(this.objectName, this.method, this.index));
    return isNil(value) ? id : choiceId(this.view, id, wireText(value), isForLabel);
  }

  /** Where a label's own `for` points. A field's own `id` gets the namespace, so this must too. */
  labelTarget(id: unknown): unknown {
    return typeof id !== "string" || id.startsWith(`${this.namespace}_`) ? id : inNamespace(this.namespace, id);
  }

  /** Gives `attributes` a name and an id, unless the caller chose them. `null` leaves one out. */
  identify(attributes: Attributes, value?: unknown): Attributes {
    if (attributes.name === undefined) attributes.name = isGiven(attributes.multiple) ? `${this.name}[]` : this.name;
    if (attributes.id === undefined) attributes.id = this.idFor(value);
    else if (isGiven(attributes.id) && this.namespace)
      attributes.id = inNamespace(this.namespace, wireText(attributes.id));
    return attributes;
  }

  markingErrors(markup: Markup): Markup {
    const { view, object, objectName, method: methodName } = this;
    const errorMessage = errorsOf(object && holderOf(object, "errors"), methodName);
    if (object === undefined || errorMessage.length === 0) return markup;
    return h(
      settingsOf<FormSettings>(view).fieldErrorProc.call(view, markup, {
        object,
        objectName,
        methodName,
        errorMessage,
      }),
    );
  }

  /** The text of a label or a placeholder: from `helpers.label` or `helpers.placeholder`, else the human name. */
  translation(kind: "label" | "placeholder", value?: unknown): string {
    const record = isRecord(this.object) ? this.object : undefined;
    return fieldText(translatorOf(this.view), kind, this.objectName, record, this.method, wireText(value));
  }

  #read(read: (object: object) => unknown): unknown {
    const { method } = this;
    if (this.object === undefined) return undefined;
    const object = holderOf(this.object, method);
    const value = read(object);
    if (value === undefined && !this.#mayBeMissing && !(method in object) && isRecord(object)) {
      throw new ArgumentError(
        `${modelNameOf(object).name} has no attribute ${describeValue(method)}.${didYouMean(method, Object.keys(object))} ` +
          "Give the field a value, or use formWith, which allows fields that the model lacks.",
      );
    }
    return typeof value === "function" ? undefined : value;
  }
}
