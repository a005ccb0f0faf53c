import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import type { AppParts } from "@millrace/app";
import type { Template } from "@millrace/view";
import { counted, exit, readArguments } from "../command.js";
import { assertNoProblems, compileProblemOf, type Problem } from "../problems.js";
import { enterRoot, inspectApp, toPosix, WORK_FOLDER, writeIfChanged } from "../project.js";
import { writeRouteTypes } from "../route-types.js";
import { surveyApp } from "../survey/index.js";
import { CatalogReader } from "../translation/catalog.js";
import { sharedTypesOf } from "../translation/shared-types.js";
import { Surroundings } from "../translation/surroundings.js";
import { translate } from "../translation/translate.js";
import { type Diagnostic, diagnosticsOf, runTsc } from "../tsc.js";
import { problemsOf, type Shadow } from "./shadow.js";

const USAGE = `Usage: millrace check

Type-checks the app's code and its templates.`;

/**
 * Implicit `any`, unused names and unreachable code. An editor cannot leave these out, so they count only in an app
 * that has its templates in the editor.
 */
const MODULE_RULES = new Set([
  6133, 6192, 6196, 6198, 6199, 7005, 7006, 7015, 7019, 7027, 7030, 7031, 7034, 7053, 4111,
]);

const specifierFor = (file: string): string => toPosix(file).replace(/(?:\.d)?\.mts$/, ".mjs");

function isReadable(template: Template): boolean {
  try {
    return template.origin.handler === "ets" && typeof template.source === "string";
  } catch {
    return false;
  }
}

/** Writes each template's translation where the template stands, so that its relative imports hold. */
async function writeShadows(
  parts: AppParts,
  folder: string,
  templates: readonly Template[],
): Promise<Map<string, Shadow>> {
  const { root } = parts;
  const fileOf = ({ origin, file }: Template): string =>
    join(folder, `${(origin.path ? relative(root, origin.path) : file).replaceAll("..", "__")}.mts`);
  const byFile = new Map(templates.map((template) => [template.origin.path ?? template.file, template]));
  const survey = await surveyApp(parts);
  const catalog = new CatalogReader(root).read(survey);
  const surroundings = new Surroundings(survey, catalog, ({ file }) =>
    byFile.has(file) ? specifierFor(fileOf(byFile.get(file)!)) : undefined,
  );
  const sharedFile = join(folder, "shared.d.mts");
  const options = { surroundings, sharedTypes: specifierFor(sharedFile), isForEditor: false };
  writeIfChanged(sharedFile, sharedTypesOf(surroundings));
  const shadows = new Map<string, Shadow>();
  for (const listing of catalog.listings) {
    const template = byFile.get(listing.file);
    if (template) shadows.set(fileOf(template), { template, output: translate(template.source, listing, options) });
  }
  for (const [file, { output }] of shadows) writeIfChanged(file, output.text);
  return shadows;
}

async function problemsIn(parts: AppParts, folder: string): Promise<Problem[]> {
  const { root, environment } = parts;
  const { all } = environment.engine.index;
  const shadows = await writeShadows(parts, folder, all.filter(isReadable));
  // tsc checks no types while anything has an error of syntax, and this error tells whether it got that far.
  const canary = join(folder, "canary.mts");
  writeIfChanged(canary, 'export const canary: number = "";\n');
  const diagnostics = runTsc(root, join(folder, "tsconfig.json"), {
    compilerOptions: { noEmit: true, rootDir: root, rootDirs: [root, folder] },
    files: [writeRouteTypes(root, environment.routes), canary, ...shadows.keys()],
  });
  const wasTypeChecked = diagnostics.some(({ file }) => file === canary);
  const hasEditorRules = readFileSync(join(root, "tsconfig.json"), "utf8").includes('"contentMappers"');
  const byShadow = new Map([...shadows.keys()].map((file): [string | undefined, Diagnostic[]] => [file, []]));
  for (const each of diagnostics)
    if (hasEditorRules || !MODULE_RULES.has(each.code)) byShadow.get(each.file)?.push(each);
  return [
    ...all.flatMap((template) => (isReadable(template) ? [] : (compileProblemOf(template) ?? []))),
    ...[...shadows].flatMap(([file, shadow]) => problemsOf(shadow, byShadow.get(file)!, wasTypeChecked)),
    ...diagnostics.filter(({ file }) => file !== canary && !byShadow.has(file)),
  ];
}

/** An app with a bundler has its browser code in a project of its own. */
function browserProblemsIn(root: string): Problem[] {
  const project = join(root, "app", "assets", "tsconfig.json");
  return existsSync(project) ? diagnosticsOf(root, project, "--noEmit") : [];
}

export async function run(args: string[]): Promise<void> {
  readArguments(args, USAGE, {});
  const parts = await inspectApp(enterRoot());
  const folder = join(parts.root, WORK_FOLDER, "check");
  rmSync(folder, { recursive: true, force: true });
  assertNoProblems(parts.root, [...(await problemsIn(parts, folder)), ...browserProblemsIn(parts.root)]);
  console.log(`No errors in the code or in ${counted(parts.environment.engine.index.all.length, "template")}.`);
  await exit(0);
}
