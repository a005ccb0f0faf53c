import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { listFiles, type SourceFile } from "@millrace/view/analysis";
import { toPosix } from "../project.js";

/** For a module or one of its exports, the type of that value. */
export type ValueTypes = ReadonlyMap<unknown, string>;

const NAMED_LAYOUT = /\blayout\s*[(:]\s*["'`]([^"'`]+)/g;

/** The TypeScript under these folders of an app, without its tests. */
export function codeIn(root: string, ...folders: string[]): SourceFile[] {
  return folders
    .flatMap((folder) => listFiles(join(root, folder)))
    .filter(({ path }) => /(?<!\.d|\.test|\.spec)\.ts$/.test(path));
}

export async function loadTypes({ path }: SourceFile): Promise<[value: unknown, type: string][]> {
  const module: object = await import(pathToFileURL(path).href);
  const type = `typeof import(${JSON.stringify(toPosix(path).replace(/\.ts$/, ".js"))})`;
  const exported = Object.entries(module).map(([key, value]): [unknown, string] => [
    value,
    `${type}[${JSON.stringify(key)}]`,
  ]);
  return [[module, type], ...exported];
}

export function mailLayoutsIn(root: string): string[] {
  const namedIn = (folder: string): string[] =>
    codeIn(root, folder).flatMap(({ path }) =>
      [...readFileSync(path, "utf8").matchAll(NAMED_LAYOUT)].map(([, name]) => name!),
    );
  const ofPages = new Set(["application", ...namedIn("app/controllers")]);
  return ["mailer", ...namedIn("app/mailers")].filter((name) => !ofPages.has(name));
}
