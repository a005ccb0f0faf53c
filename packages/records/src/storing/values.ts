import type { ParamScalar } from "@millrace/http";
import type { ColumnsOf, StoredModel } from "./state.js";

/** What came from `params` is cast when it is assigned. What the app wrote must have the column's type. */
type ColumnValue<Given, Wanted> = 0 extends 1 & Given
  ? Given
  : [Extract<ParamScalar, object> | string] extends [Given]
    ? Given
    : Wanted | undefined;

type OtherName = `${string}_attributes` | `${string}Ids` | `${string}(${number}i)`;

/** `Given`, where each key must be a column or another member of the record, and each column's value must suit it. */
export type Values<Columns, Members, Given> = Given & {
  readonly [Name in keyof Given]: Name extends keyof Columns
    ? ColumnValue<Given[Name], Columns[Name]>
    : Name extends Members | OtherName
      ? unknown
      : { readonly "is not an attribute": Name };
};

/** `Values` for a class of records. */
export type ValuesFor<Instance extends StoredModel, Given> = Values<ColumnsOf<Instance>, keyof Instance, Given>;
