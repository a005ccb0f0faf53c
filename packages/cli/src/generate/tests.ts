import { type Field, parentsOf } from "./fields.js";
import { kebab, type ResourceNames } from "./names.js";
import type { Plan } from "./plan.js";
import { visitorImport } from "./setup.js";
import { importLine, literal } from "./source.js";

const factoryFile = ({ element, namespaces }: ResourceNames): string =>
  `tests/factories/${kebab([...namespaces, element].join("/"))}.ts`;

const testFile = (names: ResourceNames): string => names.modelFile.replace("app/", "tests/").replace(/ts$/, "test.ts");

export const hasFactory = (plan: Plan, names: ResourceNames): boolean => plan.has(factoryFile(names));

function changes(fields: readonly Field[]): string {
  return literal(
    "{}",
    fields.flatMap(({ name, samples, parent, attaches }) => (parent || attaches ? [] : `${name}: ${samples[1]}`)),
    2,
  );
}

export function planModelTests(plan: Plan, names: ResourceNames, fields: readonly Field[], isStored: boolean): void {
  const { human, model } = names;
  const factory = factoryFile(names);
  const samples = fields
    .filter(({ attaches }) => !attaches)
    .map(
      ({ name, samples, parent }) =>
        `${name}: ${parent ? `(await create${parent.names.model}()).id${parent.isRecord ? "" : "!"}` : samples[0]}`,
    );
  const imports = parentsOf(fields).map((parent) =>
    importLine(factory, `{ create${parent.names.model} }`, factoryFile(parent.names)),
  );
  const create = `
export async function create${model}(): Promise<${model}> {
  return ${model}.createOrThrow(await valid${model}());
}
`;
  plan.add(
    factory,
    `${isStored ? `${importLine(factory, `{ ${model} }`, names.modelFile)}${imports.join("")}\n` : ""}export async function valid${model}() {
  return ${literal("{}", samples, 2)};
}
${isStored ? create : ""}`,
  );

  const file = testFile(names);
  const title = fields.find(({ isTitle }) => isTitle);
  const stores = `test("stores a ${human.toLowerCase()}", async () => {
  const values = await valid${model}();
  const record = new ${model}(values);

  expect(await record.save()).toBe(true);
  expect(await ${model}.find(record.id)).toMatchObject(values);
});
`;
  const accepts = `test("accepts valid values", async () => {\n  expect(await new ${model}(await valid${model}()).isValid()).toBe(true);\n});\n`;
  const refuses = `
test("needs its ${title?.label.toLowerCase()}", async () => {
  const record = new ${model}({ ...(await valid${model}()), ${title?.name}: "" });

  expect(await record.isValid()).toBe(false);
  expect(record.errors.fullMessages).toEqual(["${title?.label} can't be blank"]);
});
`;
  const heading = `import { expect, test } from "vitest";\n${importLine(file, `{ ${model} }`, names.modelFile)}${importLine(file, `{ valid${model} }`, factory)}`;
  plan.add(file, `${heading}\n${isStored ? stores : accepts}${title ? refuses : ""}`);
}

export function planScaffoldTests(plan: Plan, names: ResourceNames, fields: readonly Field[]): void {
  const { human, humanPlural, model, paramKey, path } = names;
  const file = `tests/${kebab(path)}.test.ts`;
  const thing = human.toLowerCase();
  const title = fields.find(({ isTitle }) => isTitle);
  const refuses = `
test("shows the form again with its errors", async () => {
  const visitor = await newVisitor();
  const form = await visitor.get("/${path}/new");
  const page = await form.submit({ ${paramKey}: { ${title?.name}: "" } });

  expect(page.status).toBe(422);
  expect(page.text).toContain("${title?.label} can&#39;t be blank");
  expect(await ${model}.all()).toEqual([]);
});
`;
  const attaches = fields.flatMap(({ name, label, attaches }) =>
    attaches
      ? `
test("shows the ${label.toLowerCase()} of a ${thing}", async () => {
  const record = await create${model}();
  await record.${name}.attach(new File(["Some text"], "notes.txt"));
  const visitor = await newVisitor();
  const page = await visitor.get(\`/${path}/\${record.id}\`);

  expect(page.text).toContain("notes.txt</a>");
  await record.destroy();
});
`
      : [],
  );
  plan.add(
    file,
    `import { expect, test } from "vitest";
${importLine(file, `{ ${model} }`, names.modelFile)}${importLine(file, `{ create${model}, valid${model} }`, factoryFile(names))}${visitorImport(plan, file)}
test("lists ${humanPlural.toLowerCase()}", async () => {
  const { id } = await create${model}();
  const visitor = await newVisitor();
  const page = await visitor.get("/${path}");

  expect(page.text).toContain(\`id="${paramKey}_\${id}"\`);
});

test("creates a ${thing}", async () => {
  const values = await valid${model}();
  const visitor = await newVisitor();
  const form = await visitor.get("/${path}/new");
  const page = await form.submit({ ${paramKey}: values });

  expect(page.flash).toEqual({ notice: "${human} was created." });
  expect(await ${model}.all()).toMatchObject([values]);
});
${title ? refuses : ""}
test("updates a ${thing}", async () => {
  const { id } = await create${model}();
  const changes = ${changes(fields)};
  const visitor = await newVisitor();
  const form = await visitor.get(\`/${path}/\${id}/edit\`);
  const page = await form.submit({ ${paramKey}: changes });

  expect(page.path).toBe(\`/${path}/\${id}\`);
  expect(await ${model}.find(id)).toMatchObject(changes);
});

test("deletes a ${thing}", async () => {
  const { id } = await create${model}();
  const visitor = await newVisitor();
  const page = await visitor.get(\`/${path}/\${id}\`);
  await page.submit({}, { button: "Delete this ${thing}" });

  expect((await visitor.get(\`/${path}/\${id}\`)).status).toBe(404);
});
${attaches.join("")}
test("answers in JSON", async () => {
  const visitor = await newVisitor();
  const created = await visitor.post("/${path}", { json: { ${paramKey}: await valid${model}() } });

  expect(created.status).toBe(201);
  expect((await visitor.get("/${path}.json")).json()).toEqual([created.json()]);
});
`.replace(/ a (?=[aeio])/g, " an "),
  );
}
