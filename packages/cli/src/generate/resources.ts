import { CommandError } from "../command.js";
import { controllerClass, controllerFile, scaffoldController } from "./controller.js";
import { type Field, parseFields } from "./fields.js";
import { hasManyLine, plainModel, storedModel, withHasMany } from "./model.js";
import { ResourceNames, segmentsOf } from "./names.js";
import type { Plan } from "./plan.js";
import { addMissing, addRecords, addStorage } from "./setup.js";
import { OWN_SQLITE_COLUMNS, resourceTable } from "./table.js";
import { hasFactory, planModelTests, planScaffoldTests } from "./tests.js";
import { scaffoldViews } from "./views.js";

function fieldsFor(plan: Plan, own: ResourceNames, words: readonly string[]): Field[] {
  return parseFields(words, (names) => {
    if (names.table === own.table || !plan.has(names.tableFile) || !hasFactory(plan, names)) {
      throw new CommandError(
        `A reference needs another model that was generated first, and ${names.model} is not one. ` +
          "Name the model, as in owner:references:User, or use an integer field.",
      );
    }
    // An account's address is not for a page that anyone may see.
    const [, title = "id"] =
      /(?!emailAddress)\b(\w+): text\("\w+"\)\.notNull\(\)/.exec(
        plan.read(names.tableFile).split("passwordDigest")[0]!,
      ) ?? [];
    return { names, title, isRecord: plan.read(names.modelFile).includes("recordOf(") };
  });
}

function addModel(plan: Plan, names: ResourceNames, fields: readonly Field[]): void {
  const { database } = plan;
  const hasFiles = fields.some(({ attaches }) => attaches);
  if (hasFiles && database === "none") throw new CommandError("An attachment needs a database, and this app has none.");
  plan.add(names.modelFile, database === "none" ? plainModel(names, fields) : storedModel(names, fields));
  planModelTests(plan, names, fields, database !== "none");
  if (database === "none") return;
  addRecords(plan);
  if (hasFiles) addStorage(plan);
  if (database === "sqlite" && fields.some(({ type }) => OWN_SQLITE_COLUMNS.includes(type))) {
    addMissing(plan, "sqlite", "db/schema/columns.ts");
  }
  for (const field of fields) {
    const { parent } = field;
    if (!parent?.isRecord) continue;
    const change = (source: string): string | undefined => withHasMany(source, names, field);
    plan.edit(parent.names.modelFile, change, `Add this to its class: ${hasManyLine(names, field)}`);
  }
  plan.add(names.tableFile, resourceTable(database, names, fields));
  plan.migration = `create_${names.table}`;
}

export function planModel(plan: Plan, [name, ...words]: readonly string[]): void {
  const names = new ResourceNames(segmentsOf(name, "model Post title content:text"));
  names.assertUsable(false);
  addModel(plan, names, fieldsFor(plan, names, words));
}

function routeLines(namespaces: readonly string[], route: string): string[] {
  const [outer, ...inner] = namespaces;
  if (outer === undefined) return [route];
  return [`r.namespace("${outer}", (r) => {`, ...routeLines(inner, route).map((line) => `  ${line}`), "});"];
}

export function planScaffold(plan: Plan, [name, ...words]: readonly string[]): void {
  const names = new ResourceNames(segmentsOf(name, "scaffold Post title content:text"));
  const { namespaces, path } = names;
  names.assertUsable(true);
  const fields = fieldsFor(plan, names, words);
  if (fields.length === 0)
    throw new CommandError(`A scaffold needs a field, as in: millrace generate scaffold ${name} title`);
  if (plan.database === "none")
    throw new CommandError("A scaffold needs a database, and this app has none. Generate a model and a controller.");
  addModel(plan, names, fields);
  plan.add(controllerFile(path), scaffoldController(names, fields));
  for (const [file, source] of scaffoldViews(names, fields)) plan.add(file, source);
  planScaffoldTests(plan, names, fields);
  plan.addRoutes([path], routeLines(namespaces, `r.resources("${path.split("/").at(-1)}", ${controllerClass(path)});`));
  plan.notes.push(`The pages are at /${path}.`);
}
