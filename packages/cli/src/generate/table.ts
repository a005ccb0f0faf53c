import type { Database } from "../templates.js";
import { type Field, parentsOf } from "./fields.js";
import type { ResourceNames } from "./names.js";
import { importLine, lines } from "./source.js";

type Dialect = Exclude<Database, "none">;

const DIALECTS = {
  sqlite: { module: "sqlite-core", table: "sqliteTable", id: 'integer("id").primaryKey({ autoIncrement: true })' },
  postgres: { module: "pg-core", table: "pgTable", id: 'integer("id").primaryKey().generatedByDefaultAsIdentity()' },
};

/** The columns that SQLite lacks, which the app's db/schema/columns.ts defines. */
export const OWN_SQLITE_COLUMNS: readonly string[] = ["date", "decimal", "time"];

export interface Table {
  readonly constant: string;
  readonly name: string;
  readonly columns: readonly (readonly [name: string, definition: string])[];
}

/** Neither database indexes a foreign key by itself. */
function indexesOf({ name, columns }: Table): string[] {
  return columns.flatMap(([key, code]) =>
    code.includes(".references(") ? `index("${name}_${/"(\w+)"/.exec(code)![1]}").on(table.${key}),` : [],
  );
}

export function tableSource(dialect: Dialect, tables: readonly Table[], imports = ""): string {
  const { module, table, id } = DIALECTS[dialect];
  const calls = tables.flatMap((each) => [...each.columns.map(([, code]) => code), ...indexesOf(each)]);
  const builders = [...new Set(["integer", table, ...calls.map((code) => code.slice(0, code.indexOf("(")))])].sort();
  const own = builders.filter((name) => dialect === "sqlite" && OWN_SQLITE_COLUMNS.includes(name));
  const definitions = tables.map((each) => {
    const members = [`id: ${id},`, ...each.columns.map(([key, code]) => `${key}: ${code},`), "...timestamps,"];
    const indexes = indexesOf(each);
    const extras = indexes.length > 0 ? `, (table) => [\n${lines(indexes, 2)}]` : "";
    return `export const ${each.constant} = ${table}("${each.name}", {\n${lines(members, 2)}}${extras});\n`;
  });
  return `import { ${builders.filter((name) => !own.includes(name)).join(", ")} } from "drizzle-orm/${module}";
${own.length > 0 ? `import { ${own.join(", ")} } from "./columns.js";\n` : ""}${imports}import { timestamps } from "./timestamps.js";

${definitions.join("\n")}`;
}

export function resourceTable(dialect: Dialect, names: ResourceNames, fields: readonly Field[]): string {
  const columns = fields.map((field): [string, string] => {
    const { name, column, isTitle, parent, attaches } = field;
    const onDelete = parent?.isOptional ? "set null" : "cascade";
    const reference = parent ? `.references(() => ${parent.names.tableConstant}.id, { onDelete: "${onDelete}" })` : "";
    const definition =
      field[dialect].replace("%", `"${column}"`) +
      (isTitle || parent?.isOptional === false ? ".notNull()" : "") +
      reference;
    return [attaches ? `${name}Data` : name, definition];
  });
  const imports = parentsOf(fields).map((parent) =>
    importLine(names.tableFile, `{ ${parent.names.tableConstant} }`, parent.names.tableFile),
  );
  return tableSource(dialect, [{ constant: names.tableConstant, name: names.table, columns }], imports.join(""));
}
