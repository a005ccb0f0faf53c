import type { Field } from "./fields.js";
import type { ResourceNames } from "./names.js";
import { importLine, lines } from "./source.js";

function heading({ model, modelName, namespaces }: ResourceNames, fields: readonly Field[], isStored: boolean): string {
  const own = fields.map(
    ({ name, attribute, isTitle }) => `${name}: ${isTitle ? '{ type: "string", default: "" }' : attribute},`,
  );
  const attributes = isStored ? ['id: "integer",', ...own, 'createdAt: "datetime",', 'updatedAt: "datetime",'] : own;
  const rules = fields.flatMap(({ name, isTitle, rule }) =>
    isTitle || rule ? `${name}: ${rule ?? "z.string().trim().min(1)"},` : [],
  );
  return `export class ${model} extends Model.with({
${lines(attributes, 2)}}) {
${namespaces.length > 0 ? `  static modelName = "${modelName}";\n\n` : ""}  static schema = z.object({${rules.length > 0 ? `\n${lines(rules, 4)}  ` : ""}});
`;
}

export function plainModel(names: ResourceNames, fields: readonly Field[]): string {
  return `import { Model } from "millrace";\nimport { z } from "zod";\n\n${heading(names, fields, false)}}\n`;
}

function referenceChecks(fields: readonly Field[]): string {
  const checks = fields.flatMap(({ name, target }) => {
    if (target === undefined) return [];
    const count = `db.$count(${target.tableConstant}, eq(${target.tableConstant}.id, toId(this.${name})))`;
    return [`if (!(await ${count})) {`, `  this.errors.add("${name}", "required");`, "}"];
  });
  return checks.length === 0 ? "" : `\n  protected async validate(): Promise<void> {\n${lines(checks, 4)}  }\n`;
}

export function storedModel(names: ResourceNames, fields: readonly Field[]): string {
  const { model, modelFile: file, tableConstant: table } = names;
  const tables = [names, ...fields.flatMap(({ target }) => target ?? [])].map((each) =>
    importLine(file, `{ ${each.tableConstant} }`, each.tableFile),
  );
  return `import { desc, eq } from "drizzle-orm";
import { Model, NotFoundError } from "millrace";
import { z } from "zod";
${importLine(file, "{ db }", "db/index.ts")}${tables.sort().join("")}${importLine(file, "{ toId }", "app/models/ids.ts")}
${heading(names, fields, true)}
  static async all(): Promise<${model}[]> {
    const rows = await db.select().from(${table}).orderBy(desc(${table}.id));
    return rows.map((row) => new ${model}(row));
  }

  static async find(id: unknown): Promise<${model}> {
    const [row] = await db.select().from(${table}).where(eq(${table}.id, toId(id)));
    if (!row) throw new NotFoundError(\`There is no ${names.human.toLowerCase()} with the id \${id}.\`);
    return new ${model}(row);
  }

  async save(): Promise<boolean> {
    if (!(await this.isValid())) return false;
    const { id, createdAt, updatedAt, ...values } = this;
    const [row] =
      id === null
        ? await db.insert(${table}).values(values).returning()
        : await db.update(${table}).set(values).where(eq(${table}.id, id)).returning();
    if (!row) throw new NotFoundError(\`The ${names.human.toLowerCase()} \${id} has been deleted.\`);
    this.assign(row);
    return true;
  }

  update(values: object): Promise<boolean> {
    return this.assign(values).save();
  }

  async destroy(): Promise<void> {
    await db.delete(${table}).where(eq(${table}.id, toId(this.id)));
  }
${referenceChecks(fields)}}
`;
}
