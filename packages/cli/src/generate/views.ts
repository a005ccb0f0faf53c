import { specifierOf } from "../project.js";
import type { Files } from "../templates.js";
import { type Field, parentsOf } from "./fields.js";
import { pascal, type ResourceNames } from "./names.js";
import { lines } from "./source.js";

const fileTag = (file: string): string =>
  `${file}.isImage ? imageTag(${file}, { alt: ${file}.filename }) : linkTo(${file}.filename, ${file})`;

function shown(record: string, { name, type, parent }: Field): string {
  if (parent?.isRecord) return `(await ${record}.${parent.role})?.${parent.title}`;
  if (type === "attachment") return `${record}.${name}.isAttached ? (${fileTag(`${record}.${name}`)}) : "None"`;
  if (type === "attachments") return `safeJoin(${record}.${name}.files.map((file) => ${fileTag("file")}), " ")`;
  if (type === "boolean") return `${record}.${name} ? "Yes" : "No"`;
  return type === "datetime" || type === "date"
    ? `${record}.${name} && l(${record}.${name}, { format: "long" })`
    : `${record}.${name}`;
}

function control(record: string, field: Field): string {
  const options = [
    field.inputOptions ?? [],
    field.isTitle || field.parent?.isOptional === false
      ? `aria: { required: true, invalid: ${record}.errors.has("${field.name}") }`
      : [],
  ].flat();
  const { parent } = field;
  const call = parent
    ? `collectionSelect("${field.name}", ${parent.names.one}Choices, "id", "${parent.title}", { ${parent.isOptional ? "includeBlank" : "prompt"}: true }`
    : `${field.input}("${field.name}"`;
  const input = `<%= form.${call}${options.length > 0 ? `, { ${options.join(", ")} }` : ""}) %>`;
  const label = `<%= form.label("${field.name}") %>`;
  const isInline = field.type === "boolean";
  return `  <div class="field${isInline ? " inline" : ""}">\n${lines(isInline ? [input, label] : [label, input], 4)}  </div>\n\n`;
}

export function scaffoldViews(names: ResourceNames, fields: readonly Field[]): Files {
  const { element, human, humanPlural, indexRoute, many, model, one, paramKey, path } = names;
  const folder = `app/views/${path}`;
  const [thing, things] = [human.toLowerCase(), humanPlural.toLowerCase()];
  const title = fields.find(({ isTitle }) => isTitle);
  const titleOf = (record: string): string => (title ? `${record}.${title.name}` : `\`${human} \${${record}.id}\``);
  const declaration = `<% import type { ${model} } from "${specifierOf(`${folder}/_`, names.modelFile)}" %>\n<%# locals: { ${one}: ${model} } %>\n`;
  const back = `<%= linkTo("Back to ${things}", ${indexRoute}Path()) %>`;
  const details = fields
    .filter((field) => field !== title)
    .flatMap((field) => [`<dt>${field.label}</dt>`, `<dd><%= ${shown(one, field)} %></dd>`]);
  const choices = parentsOf(fields).map(
    (parent) => `<% const ${parent.names.one}Choices = await this.${parent.names.one}Choices %>`,
  );
  const views = {
    index: `<% provide("title", "${humanPlural}") %>

<h1>${humanPlural}</h1>

<div class="actions">
  <%= linkTo("New ${thing}", new${pascal(paramKey)}Path(), { class: "button" }) %>
</div>

<div id="${names.table}" class="cards">
  <%= render({ partial: "${element}", collection: await this.${many} }) ?? "No ${things} yet." %>
</div>

<%= paginate(this.${many}) %>
`,
    show: `<% provide("title", ${titleOf(`this.${one}`)}) %>

<h1>${human}</h1>

<%= render("${element}", { ${one}: this.${one} }) %>

<div class="actions">
  <%= linkTo("Edit this ${thing}", edit${pascal(paramKey)}Path(this.${one}), { class: "button" }) %>
  <%= buttonTo("Delete this ${thing}", this.${one}, {
    method: "delete",
    class: "danger",
    form: { data: { turboConfirm: "Delete this ${thing}?" } },
  }) %>
  ${back}
</div>
`,
    ...Object.fromEntries(
      ["New", "Edit"].map((verb) => [
        verb.toLowerCase(),
        `<% provide("title", "${verb} ${thing}") %>\n\n<h1>${verb} ${thing}</h1>\n\n<%= render("form", { ${one}: this.${one} }) %>\n`,
      ]),
    ),
    [`_${element}`]: `${declaration}<article id="<%= domId(${one}) %>" class="card">
  <h2><%= linkTo(${titleOf(one)}, ${one}) %></h2>
${details.length > 0 ? `  <dl>\n${lines(details, 4)}  </dl>\n` : ""}</article>
`,
    _form: `${declaration}${lines(choices, 0)}<%= formWith({ model: ${one}${fields.some(({ attaches }) => attaches) ? ", multipart: true" : ""} }, (form) => { %>
  <%= render("errors", { errors: ${one}.errors }) %>

${fields.map((field) => control(one, field)).join("")}  <div class="actions">
    <%= form.submit() %>
    ${back}
  </div>
<% }) %>
`,
  };
  return new Map(Object.entries(views).map(([name, source]) => [`${folder}/${name}.html.ets`, source]));
}
