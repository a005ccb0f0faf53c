// Completion after an edit, through TypeScript's language server, in an app of 500 templates.
import { tsImport } from "tsx/esm/api";
import { printTarget } from "./report.mjs";

const { startEditor } = await tsImport("../tests/editor/language-client.ts", import.meta.url);
const { newProject } = await tsImport("../tests/support/project.ts", import.meta.url);

const RESOURCES = 100;
const ROUNDS = 21;

function resource(number) {
  const [Model, item, items] = [`Item${number}`, `item${number}`, `item${number}s`];
  const declared = `<% import type { ${Model} } from "../../models/${item}.js" %>\n<%# locals: { ${item}: ${Model} } %>\n`;
  return {
    [`app/models/${item}.ts`]: `import { Model } from "millrace";
export class ${Model} extends Model.with({ id: "integer", title: "string", field${number}: "string" }) {}`,
    [`app/controllers/${items}-controller.ts`]: `import { ${Model} } from "../models/${item}.js";
import { ApplicationController } from "./application-controller.js";
export class ${Model}sController extends ApplicationController { item = new ${Model}(); items = [this.item]; }`,
    [`app/views/${items}/index.html.ets`]: `<% contentFor("title", "All") %>\n<h1>All</h1>
<% for (const item of this.items) { %>\n  <%= render(item) %>\n  <%= linkTo("Show", ${item}Path(item)) %>\n<% } %>
<%= linkTo("New", new${Model}Path()) %>\n`,
    [`app/views/${items}/show.html.ets`]: `<%= render(this.item) %>\n<%= linkTo("Edit", edit${Model}Path(this.item)) %>
<%= buttonTo("Delete", this.item, { method: "delete" }) %>\n`,
    [`app/views/${items}/edit.html.ets`]: `<h1>Edit</h1>\n<%= render("form", { ${item}: this.item }) %>\n`,
    [`app/views/${items}/_form.html.ets`]: `${declared}<%= formWith({ model: ${item} }, (f) => { %>
  <%= f.label("title") %> <%= f.textField("title") %>\n  <%= f.submit() %>\n<% }) %>\n`,
    [`app/views/${items}/_${item}.html.ets`]: `${declared}<p id="<%= domId(${item}) %>"><%= ${item}.title %></p>\n`,
  };
}

const numbers = [...Array(RESOURCES).keys()];
const app = newProject();
for (const number of numbers) app.write(resource(number));
app.write({
  "config/routes.ts": `import { defineRoutes } from "millrace";
${numbers.map((n) => `import { Item${n}sController } from "../app/controllers/item${n}s-controller.js";`).join("\n")}
export const routes = defineRoutes((r) => {
${numbers.map((n) => `  r.resources("item${n}s", Item${n}sController);`).join("\n")}
});`,
});

const editor = await startEditor(app.root);
const file = "app/views/item50s/index.html.ets";
const saved = app.read(file);

async function timeOf(typing, expected) {
  const start = performance.now();
  const labels = await editor.type(file, saved + typing).completions();
  const milliseconds = performance.now() - start;
  if (!labels.includes(expected)) throw new Error(`${typing} did not complete to ${expected}.`);
  // As between two keys.
  await new Promise((resolve) => setTimeout(resolve, 100));
  return milliseconds;
}

/** TypeScript indexes packages for its imports once, in the first long pause, and until then starts over at each key. */
async function timeOfIndexing() {
  const start = performance.now();
  await editor.type("config/routes.ts", `${app.read("config/routes.ts")}\ncreate‸`).completions();
  editor.close("config/routes.ts");
  return performance.now() - start;
}

const seconds = (milliseconds) => `${(milliseconds / 1000).toFixed(1)} s`;

try {
  const first = await timeOf("<%= this.‸ %>", "items");
  console.log(`\nAn editor on ${RESOURCES * 5} templates\n`);
  console.log(`  The first completion: ${seconds(first)}. Indexing packages: ${seconds(await timeOfIndexing())}.`);
  for (const [name, typing, expected] of [
    ["An attribute", "<%= this.item.‸ %>", "field50"],
    ["A helper", "<%= ed‸ %>", "editItem7Path"],
    ["A partial", '<%= render("‸', "item7s/form"],
  ]) {
    const times = [];
    for (let round = 0; round < ROUNDS; round++) times.push(await timeOf(`<p>${round}</p>${typing}`, expected));
    printTarget(`${name}, after an edit (ms)`, times, { most: 200 }, 0);
  }
  app.write({
    "config/routes.ts": app
      .read("config/routes.ts")
      .replace(/\}\);$/, '  r.resources("extras", Item0sController);\n});'),
  });
  editor.watch();
  console.log(`  A route that was just saved: ${seconds(await timeOf("<%= ex‸ %>", "extrasPath"))}.`);
} finally {
  await editor.stop();
  app.remove();
}
