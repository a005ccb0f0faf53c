import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { BUILD_FOLDER, BUILD_MARK } from "@millrace/app";
import { CommandError, counted, exit, readArguments } from "../command.js";
import { assertNoProblems, compileProblemOf } from "../problems.js";
import { enterRoot, inspectApp, WORK_FOLDER, writeIfChanged } from "../project.js";
import { writeRouteTypes } from "../route-types.js";
import { runTsc } from "../tsc.js";
import { bundle } from "../vite/bundle.js";
import { buildAssets } from "./assets.js";

const USAGE = `Usage: millrace build

Compiles the code into ${BUILD_FOLDER}/, makes sure that every template compiles, and fingerprints app/assets.`;

export async function run(args: string[]): Promise<void> {
  readArguments(args, USAGE, {});
  const root = enterRoot();
  const output = join(root, BUILD_FOLDER);
  if (existsSync(output) && readdirSync(output).length > 0 && !existsSync(join(output, BUILD_MARK))) {
    throw new CommandError(`${output} holds files that millrace build did not write. Move them, or delete the folder.`);
  }
  const parts = await inspectApp(root);
  const { engine, routes } = parts.environment;

  // The last good build stays in place until this one is whole.
  const draft = join(root, WORK_FOLDER, "build");
  rmSync(draft, { recursive: true, force: true });
  const diagnostics = runTsc(root, join(root, WORK_FOLDER, "tsconfig.build.json"), {
    compilerOptions: { noEmit: false, outDir: draft, rootDir: root, incremental: false },
    files: [writeRouteTypes(root, routes)],
    include: ["app", "config", "db"].map((folder) => join(root, folder)),
    exclude: ["app/views", "app/assets", "**/*.test.ts"].map((pattern) => join(root, pattern)),
  });
  assertNoProblems(root, [...diagnostics, ...engine.index.all.flatMap((template) => compileProblemOf(template) ?? [])]);
  const assetCount = buildAssets(parts, parts.assets.usesVite ? await bundle(root) : undefined);
  writeIfChanged(join(draft, BUILD_MARK), "");
  rmSync(output, { recursive: true, force: true });
  renameSync(draft, output);
  // Cached pages show the templates and assets of the build before.
  rmSync(join(root, "tmp", "pages"), { recursive: true, force: true });

  console.log(`Built the code, ${counted(engine.index.all.length, "template")} and ${counted(assetCount, "asset")}.`);
  await exit(0);
}
