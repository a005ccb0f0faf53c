import { Controller } from "@millrace/controller";
import { camelize, humanize, underscore } from "@millrace/model";
import { CommandError } from "../command.js";
import { type Field, parentsOf } from "./fields.js";
import { kebab, pascal, type ResourceNames, segmentsOf } from "./names.js";
import type { Plan } from "./plan.js";
import { visitorImport } from "./setup.js";
import { importLine, lines, literal } from "./source.js";

export const controllerFile = (path: string): string => `app/controllers/${kebab(path)}-controller.ts`;

export const controllerClass = (path: string): string => `${pascal(path)}Controller`;

function opening(path: string): string {
  const name = controllerClass(path);
  const needsPath = underscore(pascal(path)) !== path;
  return `${importLine(controllerFile(path), "{ ApplicationController }", controllerFile("application"))}
export class ${name} extends ApplicationController {
${needsPath ? `  static controllerPath = "${path}";\n\n` : ""}`;
}

export function scaffoldController(names: ResourceNames, fields: readonly Field[]): string {
  const { human, indexRoute, many, model, one, paramKey, path } = names;
  const permitted = literal(
    "[]",
    fields.map(({ name, type }) => (type === "attachments" ? `{ ${name}: [] }` : `"${name}"`)),
    4,
    34 + paramKey.length,
  );
  const parents = parentsOf(fields).map((parent) => parent.names);
  const imports = [names, ...parents].map((each) =>
    importLine(controllerFile(path), `{ ${each.model} }`, each.modelFile),
  );
  // An app may have a model named Page.
  const page = [names, ...parents].some((each) => each.model === "Page") ? "PageOf" : "Page";
  const choices = parents.map(
    (parent) =>
      `\n  get ${parent.one}Choices(): Promise<${parent.model}[]> {\n    return ${parent.model}.all();\n  }\n`,
  );
  return `import type { Page${page === "Page" ? "" : ` as ${page}`} } from "millrace/records";
${imports.sort().join("")}${opening(path)}  static {
    this.beforeAction("set${pascal(names.element)}", { only: ["show", "edit", "update", "destroy"] });
  }

  ${many}!: Promise<${page}<${model}>>;
  ${one}!: ${model};
${choices.join("")}
  index(): void {
    // Not awaited, so the layout's head leaves while the query runs.
    this.${many} = ${model}.order({ id: "desc" }).paginate({ page: this.params.get("page") });
    this.respondTo((format) => {
      format.html();
      format.json(async () => this.render({ json: await this.${many} }));
    });
  }

  show(): void {
    this.respondTo((format) => {
      format.html();
      format.json(() => this.render({ json: this.${one} }));
    });
  }

  new(): void {
    this.${one} = new ${model}();
  }

  edit(): void {}

  async create(): Promise<void> {
    this.${one} = new ${model}(this.${one}Params());
    if (!(await this.${one}.save())) return this.renderErrors("new");
    this.respondTo((format) => {
      format.html(() => this.redirectTo(this.${one}, { notice: "${human} was created.", status: "seeOther" }));
      format.json(() => this.render({ json: this.${one}, status: "created", location: this.${one} }));
    });
  }

  async update(): Promise<void> {
    if (!(await this.${one}.update(this.${one}Params()))) return this.renderErrors("edit");
    this.respondTo((format) => {
      format.html(() => this.redirectTo(this.${one}, { notice: "${human} was updated.", status: "seeOther" }));
      format.json(() => this.render({ json: this.${one} }));
    });
  }

  async destroy(): Promise<void> {
    if (!(await this.${one}.destroy())) return this.renderErrors("edit");
    this.respondTo((format) => {
      format.html(() => this.redirectTo(this.routes.${indexRoute}Path(), { notice: "${human} was deleted.", status: "seeOther" }));
      format.json(() => this.head("noContent"));
    });
  }

  protected async set${pascal(names.element)}(): Promise<void> {
    this.${one} = await ${model}.find(this.params.require("id"));
  }

  private ${one}Params(): object {
    return this.params.expect({ ${paramKey}: ${permitted} });
  }

  private renderErrors(form: "new" | "edit"): void {
    this.respondTo((format) => {
      format.html(() => this.render(form, { status: 422 }));
      format.json(() => this.render({ json: this.${one}.errors, status: 422 }));
    });
  }
}
`;
}

function actionName(word: string): string {
  const name = camelize(underscore(word.replaceAll("-", "_")));
  if (/^[a-z][a-zA-Z\d]*$/.test(name) && !(name in Controller.prototype)) return name;
  throw new CommandError(`"${word}" cannot be an action: it is not a plain word, or every controller has it already.`);
}

export function planController(plan: Plan, [name, ...words]: readonly string[]): void {
  const path = segmentsOf(name?.replace(/(?<=\w)[_-]?Controller$/i, ""), "controller Pages about contact").join("/");
  if (path === "application" || path === "layouts") throw new CommandError(`"${name}" is taken. Choose another name.`);
  const actions = [...new Set(words.map(actionName))];
  const urlOf = (action: string): string => `/${path}/${underscore(action)}`;
  plan.add(
    controllerFile(path),
    `${opening(path)}${actions.map((action) => `  ${action}(): void {}\n`).join("\n")}}\n`,
  );
  if (actions.length === 0) return;

  for (const action of actions) {
    const view = `app/views/${path}/${action}.html.ets`;
    plan.add(
      view,
      `<% provide("title", "${humanize(action)}") %>\n\n<h1>${humanize(action)}</h1>\n<p>Edit <code>${view}</code>.</p>\n`,
    );
  }
  const routes = actions.map(
    (action) =>
      `r.get("${urlOf(action)}", ${controllerClass(path)}, "${action}", { as: "${camelize(`${path}_${underscore(action)}`.replaceAll("/", "_"))}" });`,
  );
  plan.addRoutes([path], routes);
  const file = `tests/${kebab(path)}.test.ts`;
  const tests = actions.map((action) => {
    const body = [
      "const visitor = await newVisitor();",
      `const page = await visitor.get("${urlOf(action)}");\n`,
      "expect(page.status).toBe(200);",
      `expect(page.templates).toContain("${path}/${action}");`,
    ];
    return `\ntest("shows ${humanize(action).toLowerCase()}", async () => {\n${lines(body, 2)}});\n`;
  });
  plan.add(file, `import { expect, test } from "vitest";\n${visitorImport(plan, file)}${tests.join("")}`);
}
