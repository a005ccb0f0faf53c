import type { RecordClass } from "../storing/state.js";

/** A parent is sure to be there if the key that was named is never null. */
export type ParentOf<Class extends RecordClass, Key> = InstanceType<Class> | (null extends Key ? undefined : never);

/** The type of the column that by custom refers to a table: `postId` for `posts`. It is nullable where there is none. */
export type KeyFor<Columns, Class> = Class extends {
  readonly table: { readonly _: { readonly name: infer Name extends string } };
}
  ? OrNull<
      {
        [Key in keyof Columns]: Key extends `${infer Stem}Id`
          ? Bare<Name> extends Plural<Lowercase<Stem>>
            ? [Columns[Key]]
            : never
          : never;
      }[keyof Columns]
    >
  : null;
type OrNull<Found> = [Found] extends [never] ? null : Found extends [infer Type] ? Type : null;
type Bare<Name extends string> = Name extends `${infer Head}_${infer Rest}` ? `${Head}${Bare<Rest>}` : Lowercase<Name>;
type Plural<Word extends string> =
  Word | `${Word}s` | `${Word}es` | (Word extends `${infer Stem}y` ? `${Stem}ies` : never);
