import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { parseSync } from "oxc-parser";
import { expect, it } from "vitest";
import { REPOSITORY } from "../support/processes.js";

const DIST = join(REPOSITORY, "packages/view/dist");
const seen = new Set<string>();
const undocumented = new Set<string>();
const modules = new Map<string, { source: string; body: any[] }>();

function moduleOf(file: string) {
  const source = modules.get(file)?.source ?? readFileSync(file, "utf8");
  if (!modules.has(file)) modules.set(file, { source, body: parseSync(file, source).program.body });
  return modules.get(file)!;
}

const nameOf = (node: any): string | undefined =>
  node.declaration ? nameOf(node.declaration) : (node.id ?? node.declarations?.[0].id)?.name;

/** An editor shows the comment of the first overload for those that have none. */
function check(file: string, nodes: any[], label: string) {
  const isDocumented = moduleOf(file).source.slice(0, nodes[0].start).trimEnd().endsWith("*/");
  if (!isDocumented) undocumented.add(`${relative(DIST, file).replace(".d.ts", "")} ${label}`);
}

/** Checks a name, or every export of the file, and the members of all that its declaration mentions. */
function visit(file: string, name: string | undefined, isExported: boolean) {
  if (seen.has(`${file} ${name} ${isExported}`)) return;
  seen.add(`${file} ${name} ${isExported}`);
  const { source, body } = moduleOf(file);
  const from = (node: any) => join(dirname(file), node.source.value.replace(/\.js$/, ".d.ts"));
  for (const node of body) {
    if (node.source && !node.source.value.startsWith(".")) continue;
    const isWanted = (own: string) => own === name || (name === undefined && node.type.startsWith("Export"));
    if (node.type === "ExportAllDeclaration") visit(from(node), name, isExported);
    for (const each of node.specifiers ?? []) {
      if (!isWanted((each.exported ?? each.local).name)) continue;
      if (each.type === "ImportNamespaceSpecifier") visit(from(node), undefined, true);
      else visit(node.source ? from(node) : file, (each.imported ?? each.local).name, isExported);
    }
    const own = nameOf(node);
    if (own === undefined || !isWanted(own)) continue;
    const declaration = node.declaration ?? node;
    const isHelperType = name === undefined && /Interface|TypeAlias/.test(declaration.type);
    if (isExported && !isHelperType)
      check(
        file,
        body.filter((each) => nameOf(each) === own),
        own,
      );
    const members = (declaration.body?.body ?? []).filter(
      (each) =>
        each.key?.type === "Identifier" &&
        each.accessibility !== "private" &&
        each.kind !== "constructor" &&
        !each.override,
    );
    for (const { key } of members)
      check(
        file,
        members.filter((each) => each.key.name === key.name),
        `${own}.${key.name}`,
      );
    const text = source.slice(node.start, node.end).replace(/\/\*\*.*?\*\//gs, "");
    for (const [word] of text.matchAll(/(?<=typeof )\w+|\b[A-Z]\w+/g)) visit(file, word, false);
  }
}

it("gives every export, helper, member and option a comment that an editor shows", () => {
  visit(join(DIST, "public.d.ts"), undefined, true);
  expect(seen).toContain(`${join(DIST, "helpers/links/links.d.ts")} undefined true`);
  expect([...undocumented]).toEqual([]);
});
