import type { Database } from "../templates.js";
import type { Field } from "./fields.js";
import type { ResourceNames } from "./names.js";
import { importLine, lines } from "./source.js";

type Dialect = Exclude<Database, "none">;

const DIALECTS = {
  sqlite: { module: "sqlite-core", table: "sqliteTable", id: 'integer("id").primaryKey({ autoIncrement: true })' },
  postgres: { module: "pg-core", table: "pgTable", id: 'integer("id").primaryKey().generatedByDefaultAsIdentity()' },
};

export interface Table {
  readonly constant: string;
  readonly name: string;
  readonly columns: readonly (readonly [name: string, definition: string])[];
}

export function tableSource(dialect: Dialect, tables: readonly Table[], imports = ""): string {
  const { module, table, id } = DIALECTS[dialect];
  const builders = new Set([
    "integer",
    table,
    ...tables.flatMap(({ columns }) => columns.map(([, code]) => code.slice(0, code.indexOf("(")))),
  ]);
  const definitions = tables.map(({ constant, name, columns }) => {
    const members = [`id: ${id},`, ...columns.map(([key, code]) => `${key}: ${code},`), "...timestamps,"];
    return `export const ${constant} = ${table}("${name}", {\n${lines(members, 2)}});\n`;
  });
  return `import { ${[...builders].sort().join(", ")} } from "drizzle-orm/${module}";
${imports}import { timestamps } from "./timestamps.js";

${definitions.join("\n")}`;
}

export function resourceTable(dialect: Dialect, names: ResourceNames, fields: readonly Field[]): string {
  const columns = fields.map((field): [string, string] => {
    const reference = field.target && `.references(() => ${field.target.tableConstant}.id, { onDelete: "cascade" })`;
    return [
      field.name,
      field[dialect].replace("%", `"${field.column}"`) + (field.isTitle ? ".notNull()" : (reference ?? "")),
    ];
  });
  const imports = fields.flatMap(({ target }) =>
    target ? importLine(names.tableFile, `{ ${target.tableConstant} }`, target.tableFile) : [],
  );
  return tableSource(dialect, [{ constant: names.tableConstant, name: names.table, columns }], imports.join(""));
}
