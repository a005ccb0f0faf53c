import { CommandError } from "../command.js";
import { controllerClass, controllerFile, scaffoldController } from "./controller.js";
import { type Field, parseFields } from "./fields.js";
import { plainModel, storedModel } from "./model.js";
import { ResourceNames, segmentsOf } from "./names.js";
import type { Plan } from "./plan.js";
import { resourceTable } from "./table.js";
import { hasFactory, planModelTests, planScaffoldTests } from "./tests.js";
import { scaffoldViews } from "./views.js";

function addModel(plan: Plan, names: ResourceNames, fields: readonly Field[]): void {
  const { database } = plan;
  for (const { target } of fields) {
    if (
      target === undefined ||
      (target.table !== names.table && plan.has(target.tableFile) && hasFactory(plan, target))
    )
      continue;
    throw new CommandError(
      `A reference needs another model that was generated first, and ${target.model} is not one. Use an integer field.`,
    );
  }
  plan.add(names.modelFile, database === "none" ? plainModel(names, fields) : storedModel(names, fields));
  planModelTests(plan, names, fields, database !== "none");
  if (database === "none") return;
  plan.add(names.tableFile, resourceTable(database, names, fields));
  plan.migration = `create_${names.table}`;
}

export function planModel(plan: Plan, [name, ...words]: readonly string[]): void {
  const names = new ResourceNames(segmentsOf(name, "model Post title content:text"));
  names.assertUsable(false);
  addModel(plan, names, parseFields(words));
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
  const fields = parseFields(words);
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
