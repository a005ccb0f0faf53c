import { declareAttributes } from "@millrace/model";
import { ArgumentError } from "@millrace/support";
import type { Table } from "drizzle-orm";
import { connectionOf, type DrizzleDatabase } from "./database/drizzle.js";
import { BaseRecord } from "./record.js";
import { fieldsOf } from "./storing/state.js";
import { type Builders, SOURCE, type Source } from "./tables/source.js";
import { TableInfo } from "./tables/table-info.js";

/** A row. Mapped over the columns themselves, so that an editor can go to an attribute's column and rename it. */
type Attributes<Rows extends Table, Columns = Rows["_"]["columns"]> = {
  -readonly [Name in keyof Columns]: Rows["$inferSelect"][Name & keyof Rows["$inferSelect"]];
};

/** A class to extend, whose records have the table's columns as their attributes. */
export type RecordOf<Rows extends Table> = Omit<typeof BaseRecord, "prototype"> & {
  /** Takes what `params.expect` gives, or the app's own values. */
  new (values?: object): BaseRecord<Rows["$inferSelect"]> & Attributes<Rows>;
  /** The Drizzle table. */
  readonly table: Rows;
};

function assertUsable({ name, names, primaryKey }: TableInfo): void {
  if (primaryKey.length === 0)
    throw new ArgumentError(`The table ${name} needs a primary key before it can have records.`);
  const taken = names.find((each) => each in BaseRecord.prototype || each === "then");
  if (taken === undefined) return;
  throw new ArgumentError(
    `Every record has "${taken}" already. Give that column of ${name} another key; its name in the database can stay.`,
  );
}

/**
 * Gives the function from which an app's records get their classes.
 *
 * @example
 * export const recordOf = defineRecords(db);
 * export class Post extends recordOf(posts) {}
 */
export function defineRecords(db: DrizzleDatabase): <Rows extends Table>(table: Rows) => RecordOf<Rows> {
  const connection = connectionOf(db);
  return <Rows extends Table>(table: Rows) => {
    const info = TableInfo.of(table);
    assertUsable(info);
    const source: Source = { db: db as unknown as Builders, connection, info };
    const recordClass = Object.assign(class extends BaseRecord {}, { table, [SOURCE]: source });
    declareAttributes(recordClass, info.attributes);
    if (!info.names.includes("id")) {
      // URLs, DOM ids, cache keys and jobs all know a record by its `id`.
      Object.defineProperty(recordClass.prototype, "id", {
        get(this: BaseRecord): unknown {
          const key = info.primaryKey.map((name) => fieldsOf(this)[name]);
          return key.length === 1 ? key[0] : key;
        },
      });
    }
    return recordClass as unknown as RecordOf<Rows>;
  };
}
