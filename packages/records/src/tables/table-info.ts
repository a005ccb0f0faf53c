import { type Attribute, underscore } from "@millrace/model";
import { ArgumentError, describeValue, didYouMean } from "@millrace/support";
import type { Column, Table } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import { getTableConfig as postgresConfig } from "drizzle-orm/pg-core";
import type { SQL } from "drizzle-orm/sql";
import type { SQLiteTable } from "drizzle-orm/sqlite-core";
import { getTableConfig as sqliteConfig } from "drizzle-orm/sqlite-core/utils";
import { getTableName, isTable } from "drizzle-orm/table";
import { getTableColumns } from "drizzle-orm/utils";
import { attributeOf } from "./columns.js";

/** A foreign key of one column. */
export interface Reference {
  readonly name: string;
  readonly target: Column;
}

export interface Uniqueness {
  readonly constraint: string | undefined;
  readonly names: readonly string[];
  /** False for an index on an expression or on some rows, which only the database can judge. */
  readonly isPlain: boolean;
}

interface Named {
  readonly name?: string | undefined;
}

/** What the two dialects' configurations share. */
interface TableConfig {
  readonly primaryKeys: readonly { columns: readonly Named[] }[];
  readonly foreignKeys: readonly { reference(): { columns: readonly Column[]; foreignColumns: readonly Column[] } }[];
  readonly uniqueConstraints: readonly (Named & { columns: readonly Named[] })[];
  readonly indexes: readonly { config: Named & { unique: boolean; where?: unknown; columns: readonly object[] } }[];
}

const infos = new WeakMap<Table, TableInfo>();

/** What records need to know of a table. A column goes by its key in the table's definition. */
export class TableInfo {
  readonly table: Table;
  readonly name: string;
  readonly columns: Readonly<Record<string, Column>>;
  readonly names: readonly string[];
  readonly attributes: ReadonlyMap<string, Attribute>;
  #references: readonly Reference[] | undefined;
  #uniques: readonly Uniqueness[] | undefined;
  #primaryKey: readonly string[] | undefined;

  private constructor(table: Table) {
    this.table = table;
    this.name = getTableName(table);
    this.columns = getTableColumns(table);
    this.names = Object.keys(this.columns);
    this.attributes = new Map(this.names.map((name) => [name, attributeOf(this.columns[name]!)]));
  }

  static of(table: Table): TableInfo {
    if (!isTable(table)) throw new ArgumentError(`Expected a Drizzle table, not ${describeValue(table)}.`);
    if (!infos.has(table)) infos.set(table, new TableInfo(table));
    return infos.get(table)!;
  }

  get primaryKey(): readonly string[] {
    if (this.#primaryKey) return this.#primaryKey;
    const own = this.names.filter((name) => this.columns[name]!.primary);
    this.#primaryKey = own.length > 0 ? own : this.#namesOf(this.#config().primaryKeys[0]?.columns ?? []);
    return this.#primaryKey;
  }

  /** Read on first use, since tables that refer to each other are not all defined before. */
  get references(): readonly Reference[] {
    this.#references ??= this.#config().foreignKeys.flatMap((key) => {
      const { columns, foreignColumns } = key.reference();
      return columns.length === 1 ? { name: this.#namesOf(columns)[0]!, target: foreignColumns[0]! } : [];
    });
    return this.#references;
  }

  get uniques(): readonly Uniqueness[] {
    if (this.#uniques) return this.#uniques;
    const { indexes, uniqueConstraints } = this.#config();
    const plain = (names: readonly string[], constraint?: string): Uniqueness => ({ constraint, names, isPlain: true });
    this.#uniques = [
      ...this.names.flatMap((name) => (this.columns[name]!.isUnique ? plain([name]) : [])),
      ...uniqueConstraints.map(({ name, columns }) => plain(this.#namesOf(columns), name)),
      ...indexes.flatMap(({ config: { name, unique, where, columns } }) => {
        const parts = columns.flatMap((column) => (column as Partial<SQL>).queryChunks ?? column);
        const isPlain = where === undefined && columns.every((column) => !("queryChunks" in column));
        return unique ? { constraint: name, names: this.#namesOf(parts as Named[]), isPlain } : [];
      }),
    ];
    return this.#uniques;
  }

  column(name: string): Column {
    if (Object.hasOwn(this.columns, name)) return this.columns[name]!;
    throw new ArgumentError(
      `The table ${this.name} has no column ${describeValue(name)}.${didYouMean(name, this.names)}`,
    );
  }

  /** The key of the column that SQL knows by this name. */
  nameFor(sqlName: string | undefined): string | undefined {
    return this.names.find((key) => {
      const { name, keyAsName } = this.columns[key]!;
      return name === sqlName || (keyAsName && underscore(name) === sqlName);
    });
  }

  #namesOf(columns: readonly Named[]): string[] {
    return columns.flatMap((column) => this.nameFor(column?.name) ?? []);
  }

  #config(): TableConfig {
    const isPostgres = Object.values(this.columns)[0]?.columnType.startsWith("Pg");
    return isPostgres ? postgresConfig(this.table as PgTable) : sqliteConfig(this.table as SQLiteTable);
  }
}
