import { ArgumentError, describeValue, didYouMean, isPlainObject } from "@millrace/support";
import { ATTRIBUTE_TYPES, type AttributeType, type AttributeTypes, CastFailure, cast } from "./casting.js";

type NestedClass = new (values?: never) => object;

/** A type, a type with a default, a list of a type, a nested model, or a list of nested models. */
export type AttributeDeclaration =
  | AttributeType
  | { [Type in AttributeType]: { readonly type: Type; readonly default: AttributeTypes[Type] } }[AttributeType]
  | readonly [AttributeType]
  | NestedClass
  | readonly [NestedClass];

export type AttributeDeclarations = Readonly<Record<string, AttributeDeclaration>>;

type ItemOf<Declared> = Declared extends AttributeType
  ? AttributeTypes[Declared]
  : Declared extends new (
        values?: never,
      ) => infer Nested
    ? Nested
    : never;

type ValueOf<Declared> = Declared extends readonly [infer Item]
  ? ItemOf<Item>[]
  : Declared extends { readonly type: infer Type }
    ? ItemOf<Type>
    : ItemOf<Declared> | null;

export type AttributeValues<Declared> = { -readonly [Name in keyof Declared]: ValueOf<Declared[Name]> };

/** One declaration, checked. It has either a `type` or a `nested` class. */
export interface Attribute {
  readonly type: AttributeType | undefined;
  readonly nested: NestedClass | undefined;
  readonly isList: boolean;
  readonly fallback: unknown;
  /** Replaces the casting of `type`, for an attribute that a table's column defines. */
  readonly cast?: (given: unknown) => unknown;
}

export function toAttribute(name: string, declared: AttributeDeclaration): Attribute {
  const isList = Array.isArray(declared);
  const { type, default: fallback = null } = isPlainObject(declared)
    ? declared
    : { type: isList ? declared[0] : declared };
  if (typeof type === "function") return { type: undefined, nested: type as NestedClass, isList, fallback: null };
  if (ATTRIBUTE_TYPES.includes(type)) return { type, nested: undefined, isList, fallback };
  const hint = didYouMean(String(type), ATTRIBUTE_TYPES) || ` Use a model or one of ${ATTRIBUTE_TYPES.join(", ")}.`;
  throw new ArgumentError(`The attribute ${describeValue(name)} cannot have the type ${describeValue(type)}.${hint}`);
}

export function emptyValueOf({ isList, fallback }: Attribute): unknown {
  if (isList) return [];
  return typeof fallback === "object" && fallback !== null ? structuredClone(fallback) : fallback;
}

/** A list drops its empty entries, such as the one that a multiple select sends in order to be present. */
export function castAttribute(attribute: Attribute, given: unknown): unknown {
  if (attribute.cast) return attribute.cast(given);
  const type = attribute.type!;
  if (!attribute.isList) return cast(type, given) ?? emptyValueOf(attribute);
  const items = [given].flat().flatMap((item) => (item === "" ? [] : [cast(type, item)]));
  return items.find((item) => item instanceof CastFailure) ?? items.filter((item) => item !== null);
}
