import { type Field, parentsOf } from "./fields.js";
import { pascal, type ResourceNames } from "./names.js";
import { withImport } from "./plan.js";
import { importLine, lines, literal } from "./source.js";

function statics({ modelName, namespaces }: ResourceNames, rules: readonly string[]): string[] {
  return [
    ...(namespaces.length > 0 ? [`static modelName = "${modelName}";`] : []),
    `static schema = z.object(${literal("{}", rules, 2)});`,
  ];
}

const titleRules = (fields: readonly Field[]): string[] =>
  fields.flatMap(({ name, isTitle }) => (isTitle ? `${name}: z.string().trim().min(1)` : []));

export function plainModel(names: ResourceNames, fields: readonly Field[]): string {
  const attributes = fields.map(
    ({ name, attribute, isTitle }) => `${name}: ${isTitle ? '{ type: "string", default: "" }' : attribute},`,
  );
  return `import { Model } from "millrace";
import { z } from "zod";

export class ${names.model} extends Model.with({
${lines(attributes, 2)}}) {
${lines(statics(names, titleRules(fields)), 2)}}
`;
}

function getterFor({ name, parent, attaches }: Field): string[] {
  if (attaches) return [`get ${name}() { return ${attaches}(this, "${name}", { maxSize: "10MB" }); }`];
  if (!parent?.isRecord) return [];
  const options = parent.needsKey ? `, { foreignKey: "${name}" }` : "";
  return [`get ${parent.role}() { return this.belongsTo(${parent.names.model}${options}); }`];
}

export function storedModel(names: ResourceNames, fields: readonly Field[]): string {
  const { model, modelFile: file, tableConstant: table } = names;
  const attachers = [...new Set(fields.flatMap(({ attaches }) => attaches ?? []))].sort();
  const imports = [
    attachers.length > 0 ? `import { ${attachers.join(", ")} } from "millrace/storage";\n` : "",
    'import { z } from "zod";\n',
    importLine(file, `{ ${table} }`, names.tableFile),
    importLine(file, "{ recordOf }", "app/models/application-record.ts"),
    ...parentsOf(fields).map((parent) =>
      parent.isRecord ? importLine(file, `{ ${parent.names.model} }`, parent.names.modelFile) : "",
    ),
  ];
  const getters = fields.flatMap(getterFor);
  return `${imports.join("")}
export class ${model} extends recordOf(${table}) {
${lines(statics(names, titleRules(fields)), 2)}${getters.length > 0 ? `\n${lines(getters, 2)}` : ""}}
`;
}

/** The other side of a reference: `comments`, or `ownerTickets` where the reference has a name of its own. */
export function hasManyLine({ many, model }: ResourceNames, { name, parent }: Field): string {
  const { role, names, needsKey, isOptional } = parent!;
  const options = `${needsKey ? `foreignKey: "${name}", ` : ""}dependent: "${isOptional ? "nullify" : "destroy"}"`;
  return `get ${role === names.one ? many : role + pascal(many)}() { return this.hasMany(${model}, { ${options} }); }`;
}

/** Adds the other side of a reference to the parent's class, where that ends its file. */
export function withHasMany(source: string, child: ResourceNames, field: Field): string | undefined {
  const { names: parent, needsKey } = field.parent!;
  const line = hasManyLine(child, field);
  if (new RegExp(`hasMany\\(${child.model}\\b${needsKey ? `[^)]*"${field.name}"` : ""}`).test(source)) return source;
  const lastClass = [...source.matchAll(/^(?:export )?(?:class|function|const) (\w+)/gm)].at(-1)?.[1];
  if (
    lastClass !== parent.model ||
    !/\n}\s*$/.test(source) ||
    source.includes(line.slice("get".length, line.indexOf(")")))
  )
    return undefined;
  const body = source.replace(/}\s*$/, "");
  const added = `${body}${/; }\n$/.test(body) ? "" : "\n"}  ${line}\n}\n`;
  return withImport(added, importLine(parent.modelFile, `{ ${child.model} }`, child.modelFile));
}
