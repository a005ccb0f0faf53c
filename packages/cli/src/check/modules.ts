import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { listFiles } from "@millrace/app";
import { toPosix } from "../project.js";

/** The app's controllers, helpers and mailers, and how a type can name each of them. */
export interface AppModules {
  /** For a module or one of its exports, the type of that value. */
  readonly types: ReadonlyMap<unknown, string>;
  readonly sources: readonly string[];
  /** The layouts that mailers name and no controller does. */
  readonly mailLayouts: ReadonlySet<string>;
}

const NAMED_LAYOUT = /\blayout\s*[(:]\s*["'`]([^"'`]+)/g;

export async function loadModules(root: string): Promise<AppModules> {
  const types = new Map<unknown, string>();
  const sources: string[] = [];
  const layouts = { ofMail: ["mailer"], ofPages: ["application"] };
  for (const folder of ["controllers", "helpers", "mailers"].map((name) => join(root, "app", name))) {
    for (const name of listFiles(folder).filter((each) => /(?<!\.d|\.test|\.spec)\.ts$/.test(each))) {
      const file = join(folder, name);
      const module: object = await import(pathToFileURL(file).href);
      const type = `typeof import(${JSON.stringify(toPosix(file).replace(/\.ts$/, ".js"))})`;
      types.set(module, type);
      for (const [key, value] of Object.entries(module)) types.set(value, `${type}[${JSON.stringify(key)}]`);
      const source = readFileSync(file, "utf8");
      sources.push(source);
      const named = [...source.matchAll(NAMED_LAYOUT)].map(([, layout]) => layout!);
      (folder.endsWith("mailers") ? layouts.ofMail : layouts.ofPages).push(...named);
    }
  }
  return { types, sources, mailLayouts: new Set(layouts.ofMail.filter((name) => !layouts.ofPages.includes(name))) };
}
