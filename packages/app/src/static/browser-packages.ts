import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { decodeText, describeValue, isPlainObject } from "@millrace/support";
import { ConfigurationError } from "../config/checks.js";

const BROWSER_CONDITIONS = new Set([".", "browser", "import", "module", "default"]);

function exportedFile(exports: unknown): string | undefined {
  if (typeof exports === "string") return exports;
  if (!isPlainObject(exports)) return undefined;
  const targets = Object.entries(exports).filter(([condition]) => BROWSER_CONDITIONS.has(condition));
  return targets.map(([, target]) => exportedFile(target)).find(Boolean);
}

/** The file of an installed package's ES module, as a browser would load it. */
export function browserModuleOf(name: string, root: string): string {
  const searched = createRequire(join(root, "package.json")).resolve.paths(name) ?? [];
  const folder = searched.map((each) => join(each, name)).find((each) => existsSync(join(each, "package.json")));
  if (!folder) {
    throw new ConfigurationError(
      `assets.packages lists ${describeValue(name)}, which is not installed. Run: npm install ${name}`,
    );
  }
  const manifest = JSON.parse(decodeText(readFileSync(join(folder, "package.json"))));
  const file = join(folder, exportedFile(manifest.exports) ?? manifest.module ?? manifest.main ?? "index.js");
  if (existsSync(file)) return file;
  throw new ConfigurationError(`assets.packages lists ${describeValue(name)}, but its module ${file} does not exist.`);
}

/** The name by which an app's browser code imports streamed visits and live updates. */
export const CLIENT_MODULE = "millrace/client";

/** That module's name and file. An app with live updates also serves the one that it imports for a page with a stream. */
export function clientModules(isLive: boolean): [name: string, file: string][] {
  const file = createRequire(import.meta.url).resolve("@millrace/client");
  const live: [string, string][] = isLive ? [["millrace/live", join(dirname(file), "live.js")]] : [];
  return [[CLIENT_MODULE, file], ...live];
}
