import type { ParamHash, ParamScalar } from "./values.js";

/** A key that holds a single value, or an object that gives the shape under each of its keys. */
export type ParamFilter = string | { readonly [key: string]: ParamShape };

/** `[]` for a list of single values, `{}` for any object, filters for an object, `[[…]]` for a list of objects. */
export type ParamShape = ParamFilter | readonly ParamFilter[] | readonly [readonly ParamFilter[]];

type Flatten<T> = { [Key in keyof T]: T[Key] } & {};
type KeysOf<Filter> = Filter extends string ? Filter : keyof Filter;
type ValueAt<Filter, Key, Strict> = Filter extends string
  ? Key extends Filter
    ? ParamScalar
    : never
  : Key extends keyof Filter
    ? ValueOf<Filter[Key], Strict>
    : never;

type Fields<Filter, Strict> = Flatten<{ [Key in KeysOf<Filter>]?: ValueAt<Filter, Key, Strict> }>;

/** A form sends the rows of nested attributes as an object with numeric keys. */
type Rows<Row> = Row[] | Record<`${number}`, Row>;
type OneOrRows<Row, Strict> = Strict extends true ? Row : Row | Rows<Row>;

type ValueOf<Shape, Strict> = Shape extends readonly []
  ? ParamScalar[]
  : Shape extends readonly [readonly (infer Filter)[]]
    ? Rows<Fields<Filter, Strict>>
    : Shape extends readonly (infer Filter)[]
      ? OneOrRows<Fields<Filter, Strict>, Strict>
      : [keyof Shape] extends [never]
        ? ParamHash
        : OneOrRows<Fields<Shape, Strict>, Strict>;

/** What `permit` gives for these filters. */
export type Permitted<Filters extends readonly ParamFilter[]> = Fields<Filters[number], false>;

type IsUnion<T, Whole = T> = T extends unknown ? ([Whole] extends [T] ? false : true) : never;

/** The values that one filter of `expect` adds. The order of an object's keys is not known to types. */
type ValuesOf<Filter> = Filter extends string
  ? [NonNullable<ParamScalar>]
  : true extends IsUnion<keyof Filter>
    ? ValueOf<Filter[keyof Filter], true>[]
    : [ValueOf<Filter[keyof Filter], true>];

type AllValues<Filters> = Filters extends readonly [infer First, ...infer Rest]
  ? [...ValuesOf<First>, ...AllValues<Rest>]
  : Filters extends readonly []
    ? []
    : unknown[];

/** What `expect` gives: the value for one key, or a list of the values for several. */
export type Expected<Filters extends readonly ParamFilter[]> =
  AllValues<Filters> extends [infer Only] ? Only : AllValues<Filters>;
