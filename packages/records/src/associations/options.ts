import type { Table } from "drizzle-orm";
import type { RecordClass } from "../storing/state.js";
import type { Choices } from "./keys.js";

/** The settings of `hasOne`. */
export interface HasOneOptions {
  /** The column that holds this record's id. It is needed only if that table has no such reference, or several. */
  readonly foreignKey?: string;
  /** What destroying this record does first. `"destroy"` runs the others' callbacks, and `"restrict"` refuses while there are any. */
  readonly dependent?: "destroy" | "deleteAll" | "nullify" | "restrict";
}

/** The settings of `hasMany`. */
export interface HasManyOptions extends HasOneOptions {
  /** A join table, or its class. `foreignKey` and `dependent` are then about its rows. */
  readonly through?: Table | RecordClass;
  /** The join table's column that holds the other record's id, where that is not plain from its references. */
  readonly associationForeignKey?: string;
}

export const HAS_ONE: Choices = { foreignKey: undefined, dependent: ["destroy", "deleteAll", "nullify", "restrict"] };
export const HAS_MANY: Choices = { ...HAS_ONE, through: undefined, associationForeignKey: undefined };
