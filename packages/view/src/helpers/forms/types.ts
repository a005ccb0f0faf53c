import type { HtmlAttributes } from "../tags/attributes.js";

type Callable = (...args: never[]) => unknown;

/** The names of a record's properties, without its methods. */
type AttributeName<T> = T extends object
  ? Exclude<
      { [K in keyof T]-?: [T[K]] extends [Callable] ? (unknown extends T[K] ? K : never) : K }[keyof T],
      "errors"
    > &
      string
  : never;

type Singular<Name> = Name extends `${string}ves`
  ? string
  : Name extends `${infer Stem}ies`
    ? `${Stem}y` | `${Stem}ie`
    : Name extends `${infer Stem}es`
      ? Stem | `${Stem}e`
      : Name extends `${infer Stem}s`
        ? Stem
        : string;

/** `tagIds` for an association `tags`. An irregular plural allows any such name. */
type IdsName<T> = {
  [K in keyof T]-?: T[K] extends PromiseLike<unknown> & { ids(): unknown } ? `${Singular<K>}Ids` : never;
}[keyof T];

/** What a form for `T` may name: its attributes, or any string when nothing is known of them. */
export type FieldName<T> = unknown extends T
  ? string
  : [AttributeName<T>] extends [never]
    ? string
    : AttributeName<T> | IdsName<T> | "_destroy";

/** The type of one child of an association, whether it holds one or many. */
export type ChildOf<T, Name> = Name extends keyof T
  ? NonNullable<T[Name]> extends Iterable<infer Child>
    ? Child
    : NonNullable<T[Name]>
  : unknown;

/** Reads something from an item of a collection: a property's name, a method's name or a function. */
export type ItemReader<Item> = (unknown extends Item ? string : keyof Item & string) | ((item: Item) => unknown);

export type FieldIndex = string | number;

/** Options that say which object a field shows and how it is named. They are never printed as attributes. */
export interface FieldPlacement {
  /** The object to read, in place of the form's model or the assign of that name. */
  object?: object | null | undefined;
  /** Goes between the scope and the attribute: `post[3][title]`. */
  index?: FieldIndex | null | undefined;
  /** A prefix for ids. */
  namespace?: string | null | undefined;
}

/** A field's HTML attributes, and the options that say what it shows and how it is named. */
export type FieldOptions = HtmlAttributes & FieldPlacement;

/** The options of a field that takes a placeholder. */
export type TextFieldOptions = FieldOptions & {
  /** `true` takes the text from `helpers.placeholder`, else the attribute's human name. */
  placeholder?: unknown;
};

/** The lowest and highest value, which become `min` and `max`. */
export interface NumberRange {
  /** Gives `min` and `max`. */
  in?: readonly [min: number, max: number] | undefined;
  /** The same as `in`. */
  within?: readonly [min: number, max: number] | undefined;
}

export type FileFieldOptions = FieldOptions & { includeHidden?: boolean | undefined };
export type TimeFieldOptions = TextFieldOptions & { includeSeconds?: boolean | undefined };
export type CheckBoxOptions = FieldOptions & { includeHidden?: boolean | undefined };

/** A collection, and how to read the value and the text of each item. */
export type CollectionSource<Item> = [
  collection: Iterable<Item> | null | undefined,
  valueMethod: ItemReader<Item>,
  textMethod: ItemReader<Item>,
];
