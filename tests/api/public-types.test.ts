import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseSync } from "oxc-parser";
import { expect, it } from "vitest";
import { REPOSITORY } from "../support/processes.js";

const ENTRIES = {
  millrace: "index",
  "millrace/view": "view",
  "millrace/testing": "testing",
  "millrace/redis": "redis",
  "millrace/opentelemetry": "opentelemetry",
  "millrace/records": "records",
  "millrace/storage": "storage",
  "millrace/jobs": "jobs",
  "millrace/mail": "mail",
  "millrace/live": "live",
};

function resolve(specifier: string, from: string) {
  if (specifier.startsWith(".")) return join(dirname(from), specifier.replace(/\.js$/, ".d.ts"));
  const [, name, entry = "index"] = /^@millrace\/(\w+)(?:\/(.+))?$/.exec(specifier) ?? [];
  return name && join(REPOSITORY, "packages", name, "dist", `${entry}.d.ts`);
}

const modules = new Map<string, { source: string; body: any[] }>();

function moduleOf(file: string) {
  if (!modules.has(file)) {
    const source = readFileSync(file, "utf8");
    modules.set(file, { source, body: parseSync(file, source).program.body });
  }
  return modules.get(file)!;
}

const declaredBy = (node: any): string | undefined =>
  node.declaration ? declaredBy(node.declaration) : (node.id ?? node.declarations?.[0].id)?.name;

/** Each name that a file exports, and the file and local name that it comes from. */
function exportsOf(file: string): [name: string, file: string | undefined, local: string][] {
  return moduleOf(file).body.flatMap((node) => {
    const from = node.source ? resolve(node.source.value, file) : file;
    if (node.type === "ExportAllDeclaration") return exportsOf(from!);
    if (node.type !== "ExportNamedDeclaration") return [];
    if (node.declaration) return [[declaredBy(node)!, file, declaredBy(node)!]];
    return node.specifiers.map(({ exported, local }) => [exported.name, from, local.name]);
  });
}

/** Adds the declarations of a name, and of all that they mention, without their comments or their files' names. */
function collect(file: string | undefined, name: string, seen: Set<string>, declarations: Set<string>) {
  if (file === undefined || seen.has(`${file} ${name}`)) return;
  seen.add(`${file} ${name}`);
  const { source, body } = moduleOf(file);
  const follow = (from: string | undefined, wanted: string) => collect(from, wanted, seen, declarations);
  for (const node of body.filter((each) => declaredBy(each) === name)) {
    const text = source.slice(node.start, node.end).replace(/^ *(\/\*\*.*?\*\/|#private;|private [^\n]*)\n/gms, "");
    for (const [, specifier, wanted] of text.matchAll(/import\("([^"]+)"\)\.(\w+)/g))
      follow(resolve(specifier!, file), wanted!);
    const plain = text.replace(/import\("[^"]+"\)\./g, "").replace(/^(export )?(declare )?/, "");
    declarations.add(plain.replaceAll("    ", " "));
    for (const [word] of plain.replace(/"[^"]*"/g, "").matchAll(/(?<![\w.])\w+(?:\.\w+)?(?!\w*\??[:(])/g))
      follow(file, word);
  }
  const [head, member = head] = name.split(".");
  for (const node of body.filter(({ type }) => type === "ImportDeclaration")) {
    const imported = node.specifiers.find(({ local }) => local.name === head);
    const from = resolve(node.source.value, file);
    if (imported?.type === "ImportNamespaceSpecifier" && name === head && from) {
      for (const [each] of exportsOf(from)) follow(from, each);
    } else if (imported) follow(from, imported.imported?.name ?? member);
  }
  for (const [, from, local] of exportsOf(file).filter(([exported]) => exported === name)) follow(from, local);
}

const declarations = new Set<string>();
const seen = new Set<string>();
const lists = Object.entries(ENTRIES).map(([entry, name]) => {
  const exported = exportsOf(join(REPOSITORY, "dist", `${name}.d.ts`));
  for (const [, file, local] of exported) collect(file, local, seen, declarations);
  return `${entry} exports:\n${[...new Set(exported.map(([each]) => ` ${each}\n`))].sort().join("")}`;
});

it("keeps the public types as they were promised", async () => {
  await expect(`${lists.join("\n")}\n${[...declarations].sort().join("\n\n")}\n`).toMatchFileSnapshot(
    "public-types.txt",
  );
});

it("has no any in them", () => {
  expect([...declarations].filter((text) => /(?<![\w"/])any(?![\w("?:])/.test(text))).toEqual([]);
});
