import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import type { AppParts } from "@millrace/app";
import type { Template } from "@millrace/view";
import { parseTemplate } from "@millrace/view/analysis";
import { counted, exit, readArguments } from "../command.js";
import { assertNoProblems, compileProblemOf, type Problem } from "../problems.js";
import { enterRoot, inspectApp, toPosix, WORK_FOLDER, writeIfChanged } from "../project.js";
import { writeRouteTypes } from "../route-types.js";
import { runTsc } from "../tsc.js";
import { Contexts } from "./contexts.js";
import { loadModules } from "./modules.js";
import { Shadow, type Surroundings } from "./shadow.js";
import { usageIn } from "./usage.js";

const USAGE = `Usage: millrace check

Type-checks the app's code and its templates.`;

async function problemsIn(parts: AppParts): Promise<Problem[]> {
  const { root, environment } = parts;
  const { index } = environment.engine;
  const folder = join(root, WORK_FOLDER, "check");
  const uncompiled = new Map(index.all.map((template) => [template, compileProblemOf(template)]));
  const templates = index.all.filter((template) => template.origin.handler === "ets" && !uncompiled.get(template));
  const parsed = templates.map((template) => parseTemplate(template.source));
  // Each shadow stands where its template does, so that the template's relative imports hold.
  const fileOf = ({ origin, file }: Template): string =>
    join(folder, `${(origin.path ? relative(root, origin.path) : file).replaceAll("..", "__")}.mts`);
  const modules = await loadModules(root);
  const surroundings: Surroundings = {
    index,
    contexts: new Contexts(parts, modules),
    usage: usageIn(parsed, modules.sources),
    localsTypeOf: (template) =>
      uncompiled.get(template) || !template.compiled.strictLocals
        ? undefined
        : `import(${JSON.stringify(toPosix(fileOf(template)).replace(/ts$/, "js"))}).Locals`,
  };
  const shadows = new Map(
    templates.map((template, at) => [fileOf(template), new Shadow(template, parsed[at]!, surroundings)]),
  );

  rmSync(folder, { recursive: true, force: true });
  for (const [file, shadow] of shadows) writeIfChanged(file, shadow.text);
  const diagnostics = runTsc(root, join(folder, "tsconfig.json"), {
    compilerOptions: { noEmit: true, rootDir: root, rootDirs: [root, folder] },
    files: [writeRouteTypes(root, environment.routes), ...shadows.keys()],
  });
  return [
    ...[...uncompiled.values()].flatMap((problem) => problem ?? []),
    ...[...shadows.values()].flatMap(({ problems }) => problems),
    ...diagnostics.flatMap((diagnostic) => {
      const shadow = diagnostic.file === undefined ? undefined : shadows.get(diagnostic.file);
      return shadow ? (shadow.problemOf(diagnostic) ?? []) : diagnostic;
    }),
  ];
}

export async function run(args: string[]): Promise<void> {
  readArguments(args, USAGE, {});
  const parts = await inspectApp(enterRoot());
  assertNoProblems(parts.root, await problemsIn(parts));
  console.log(`No errors in the code or in ${counted(parts.environment.engine.index.all.length, "template")}.`);
  await exit(0);
}
