import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type App, type AppParts, BUILD_FOLDER, loadEnvFiles, partsOf } from "@millrace/app";
import { CommandError } from "./command.js";

export const APP_SOURCE = "config/app.ts";

/** Holds what the commands generate for their own use. */
export const WORK_FOLDER = ".millrace";

/** The nearest folder, from the working directory upwards, that holds an app. It becomes the working directory. */
export function enterRoot(...marks: string[]): string {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if ([APP_SOURCE, ...marks].some((mark) => existsSync(join(folder, mark)))) {
      process.chdir(folder);
      return folder;
    }
    if (dirname(folder) === folder) {
      throw new CommandError(
        `There is no ${APP_SOURCE} here. Run this in an app's folder, or make one with create-app.`,
      );
    }
  }
}

const BUILT_APP = `${BUILD_FOLDER}/config/app.js`;

/** Enters the root and sets the environment up for the built app. Gives the file that exports it. */
export function enterBuild(): string {
  const root = enterRoot(BUILT_APP);
  if (!existsSync(join(root, BUILT_APP)))
    throw new CommandError('The app has not been built. Run "npm run build" first.');
  process.env.NODE_ENV ||= "production";
  loadEnvFiles(root);
  return join(root, BUILT_APP);
}

export function resolveTool(root: string, specifier: string): string {
  try {
    return createRequire(join(root, "package.json")).resolve(specifier);
  } catch (cause) {
    const [name] = specifier.split("/");
    throw new CommandError(
      `This command needs ${name}. Run "npm install --include=dev", or add it with "npm install -D ${name}".`,
      { cause },
    );
  }
}

/** The script behind an installed package's command. */
export function binOf(root: string, entry: string, command: string): string {
  let folder = dirname(resolveTool(root, entry));
  while (!existsSync(join(folder, "package.json"))) folder = dirname(folder);
  return join(folder, JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).bin[command]);
}

export async function importApp(file: string): Promise<{ app: App; parts: AppParts }> {
  const { default: app } = await import(pathToFileURL(file).href);
  const parts = partsOf(app);
  if (!parts) throw new CommandError(`${file} must end with: export default createApp({ … }).`);
  return { app, parts };
}

/** Loads the app from its TypeScript. */
export async function loadSource(root: string): Promise<{ app: App; parts: AppParts }> {
  loadEnvFiles(root);
  await import(pathToFileURL(resolveTool(root, "tsx")).href);
  return importApp(join(root, APP_SOURCE));
}

/** Loads the app only to look at it, so no production secret is needed. */
export async function inspectApp(root: string): Promise<AppParts> {
  process.env.NODE_ENV = "development";
  return (await loadSource(root)).parts;
}

/** Leaves a file that already has this content alone, so that no watcher is disturbed. */
export function writeIfChanged(file: string, content: string | Buffer): void {
  if (existsSync(file) && readFileSync(file).equals(Buffer.from(content))) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

export const toPosix = (path: string): string => path.split(sep).join("/");

/** How the module `from` names the module `to` in an import. */
export function specifierOf(from: string, to: string): string {
  const path = toPosix(relative(dirname(from), to)).replace(/\.ts$/, ".js");
  return path.startsWith("../") ? path : `./${path}`;
}
