import { ArgumentError, describeValue, didYouMean, isFromRequest, isPlainObject } from "@millrace/support";
import type { StandardSchemaV1 } from "@standard-schema/spec";
import {
  type Attribute,
  type AttributeDeclarations,
  type AttributeValues,
  castAttribute,
  emptyValueOf,
  toAttribute,
} from "./attributes.js";
import { CastFailure } from "./casting.js";
import { groupDatePieces, joinDatePieces } from "./date-selects.js";
import { Errors } from "./errors.js";
import { type ModelNaming, modelNameOf } from "./naming.js";
import { toNested, withNestedAttributes } from "./nested.js";
import { defaultCacheKeyOf, idParamOf, keyOf } from "./records.js";
import { addIssue, attributeOf } from "./schema-issues.js";
import { humanAttributeName } from "./translation.js";

/** What was given for an attribute, which stands until the attribute holds something other than `value`. */
interface Input {
  readonly typed: unknown;
  readonly value: unknown;
  readonly failure: CastFailure | undefined;
}

/** What `Model.with` gives: `Base`, whose records also have the declared attributes. */
export type ModelWith<Base extends typeof Model, Declared> = Omit<Base, "prototype"> &
  (new (
    values?: object,
  ) => InstanceType<Base> & AttributeValues<Declared>);

const DECLARED: unique symbol = Symbol("attributes");
const NESTED_SUFFIX = "_attributes";

type Fields = Record<string, unknown>;

let inputsOf: (model: Model) => Map<string, Input> | undefined;

/** A record with typed attributes and validation. It knows no database. Declare one with `Model.with`. */
export class Model {
  /** Checks the attributes in `isValid`. Any Standard Schema will do. */
  static schema: StandardSchemaV1 | undefined;
  /** Replaces the name that the class gives its records. */
  declare static modelName?: ModelNaming;
  /** @internal */
  static [DECLARED]: ReadonlyMap<string, Attribute> = new Map();
  /** The attributes that `fieldsFor` names `<name>_attributes`. */
  static nestedAttributes: readonly string[] = [];

  readonly #declared = (this.constructor as typeof Model)[DECLARED];
  #errors: Errors | undefined;
  #inputs: Map<string, Input> | undefined;
  #isMarkedForDestruction = false;

  static {
    inputsOf = (model) => model.#inputs;
  }

  /** A class to extend, whose records have these attributes as well. */
  static with<Base extends typeof Model, const Declared extends AttributeDeclarations>(
    this: Base,
    declarations: Declared,
  ): ModelWith<Base, Declared> {
    const declared = new Map(this[DECLARED]);
    for (const [name, declaration] of Object.entries(declarations)) {
      if (name in Model.prototype)
        throw new ArgumentError(`"${name}" is a member of every model. Rename the attribute.`);
      declared.set(name, toAttribute(name, declaration));
    }
    const extended = class extends (this as typeof Model) {};
    extended[DECLARED] = declared;
    extended.nestedAttributes = [...declared].flatMap(([name, { nested }]) => (nested ? name : []));
    return extended as unknown as ModelWith<Base, Declared>;
  }

  static humanAttributeName(attribute: string): string {
    return humanAttributeName(this, attribute);
  }

  /** Takes a database row, or what `params.expect` gives. */
  constructor(values?: object) {
    for (const [name, attribute] of this.#declared) this.#fields[name] = emptyValueOf(attribute);
    if (values !== undefined) this.assign(values);
  }

  get errors(): Errors {
    this.#errors ??= new Errors(this);
    return this.#errors;
  }

  get persisted(): boolean {
    return keyOf(this) !== undefined;
  }

  /** Such as `"posts/7-1700000000123"`: the id, then `updatedAt` if there is one. */
  get cacheKey(): string {
    return defaultCacheKeyOf(this);
  }

  get isMarkedForDestruction(): boolean {
    return this.#isMarkedForDestruction;
  }

  /** What a form's `_destroy` check box shows. */
  get _destroy(): boolean {
    return this.#isMarkedForDestruction;
  }

  markForDestruction(): void {
    this.#isMarkedForDestruction = true;
  }

  toParam(): string | undefined {
    return idParamOf(this);
  }

  /** Casts each value to its attribute's type. One that cannot be cast becomes an error in `isValid`. */
  assign(values: object): this {
    if (typeof values !== "object" || values === null || (isFromRequest(values) && !isPlainObject(values))) {
      throw new ArgumentError(`A model takes a row or the result of params.expect, not ${describeValue(values)}.`);
    }
    const { whole, pieces } = groupDatePieces(values);
    for (const [name, value] of whole) if (value !== undefined) this.#assign(name, value);
    for (const [name, typed] of pieces) {
      const attribute = this.#attribute(name);
      this.#cast(name, attribute, joinDatePieces(attribute.type ?? "date", typed), typed);
    }
    return this;
  }

  /** What the user typed, so that a form shown again still holds it. */
  valueBeforeTypeCast(attribute: string): unknown {
    const input = this.#inputFor(attribute);
    return input ? input.typed : this.#fields[attribute];
  }

  /** Fills `errors` afresh, from casting, the schema, nested models and `validate`. */
  async isValid(): Promise<boolean> {
    const { errors } = this;
    errors.clear();
    const values = this.#values();
    const result = await (this.constructor as typeof Model).schema?.["~standard"].validate(values);
    const issues = result?.issues ?? [];
    for (const name of new Set([...this.#declared.keys(), ...issues.map(attributeOf)])) {
      const failure = this.#inputFor(name)?.failure;
      if (failure) errors.add(name, failure.error);
      else for (const issue of issues) if (attributeOf(issue) === name) addIssue(errors, issue, values[name]);
    }
    if (result && !result.issues && errors.isEmpty) this.#adopt(result.value);
    await this.#validateNested();
    await this.validate();
    return errors.isEmpty;
  }

  /** Override it to add errors that the schema cannot find, such as a name that is taken. */
  protected validate(): void | Promise<void> {}

  toJSON(): Fields {
    return this.#values();
  }

  get #fields(): Fields {
    return this as unknown as Fields;
  }

  #values(): Fields {
    return Object.fromEntries(Array.from(this.#declared.keys(), (name) => [name, this.#fields[name]]));
  }

  #attribute(name: string): Attribute {
    const attribute = this.#declared.get(name);
    if (attribute) return attribute;
    const hint = didYouMean(name, this.#declared.keys()) || " Declare it in Model.with, or leave it out.";
    throw new ArgumentError(`${modelNameOf(this).name} has no attribute ${describeValue(name)}.${hint}`);
  }

  #assign(name: string, value: unknown): void {
    const owner = name.endsWith(NESTED_SUFFIX) ? name.slice(0, -NESTED_SUFFIX.length) : undefined;
    if (owner !== undefined && this.#declared.get(owner)?.nested) {
      this.#fields[owner] = withNestedAttributes(owner, this.#attribute(owner), this.#fields[owner], value);
      return;
    }
    const attribute = this.#attribute(name);
    if (attribute.nested) this.#fields[name] = toNested(attribute, value);
    else this.#cast(name, attribute, value, value);
  }

  #cast(name: string, attribute: Attribute, given: unknown, typed: unknown): void {
    const result = castAttribute(attribute, given);
    const failure = result instanceof CastFailure ? result : undefined;
    const value = failure ? emptyValueOf(attribute) : result;
    this.#fields[name] = value;
    if (failure || (typeof typed === "string" && typed !== value)) {
      this.#inputs ??= new Map();
      this.#inputs.set(name, { typed, value, failure });
    } else this.#inputs?.delete(name);
  }

  #inputFor(name: string): Input | undefined {
    const input = this.#inputs?.get(name);
    return input?.value === this.#fields[name] ? input : undefined;
  }

  /** Keeps what the schema trimmed or transformed. */
  #adopt(output: unknown): void {
    for (const [name, value] of Object.entries(output ?? {})) {
      if (this.#declared.get(name)?.type !== undefined && value !== undefined) this.#fields[name] = value;
    }
  }

  async #validateNested(): Promise<void> {
    for (const name of (this.constructor as typeof Model).nestedAttributes) {
      for (const child of [this.#fields[name] ?? []].flat() as Model[]) {
        if (child.isMarkedForDestruction || (await child.isValid())) continue;
        for (const { attribute, type, options } of child.errors) {
          if (!this.errors.has(`${name}.${attribute}`, type)) this.errors.add(`${name}.${attribute}`, type, options);
        }
      }
    }
  }
}

/** The attributes of a class, by name. */
export function attributesOf(modelClass: object): ReadonlyMap<string, Attribute> {
  return (modelClass as typeof Model)[DECLARED];
}

/** Gives a class attributes that come from somewhere other than `Model.with`. */
export function declareAttributes(modelClass: object, attributes: ReadonlyMap<string, Attribute>): void {
  (modelClass as typeof Model)[DECLARED] = attributes;
}

/** Drops what was typed, for a model whose values have been read afresh. */
export function forgetInputs(model: Model): void {
  inputsOf(model)?.clear();
}

/** Whether the model was given something that could not be cast. */
export function hasBadInput(model: Model): boolean {
  return [...(inputsOf(model)?.values() ?? [])].some(({ failure }) => failure);
}
