import { readdirSync } from "node:fs";
import { didYouMean, MillraceError } from "@millrace/support";
import { statOf } from "./public-folder.js";

/** Where `millrace dev` serves what Vite makes. */
export const VITE_BASE = "/__vite/";

/** Vite's own files in a build. Nothing names them but the entries that import them. */
export const VITE_CHUNKS = "bundled/";

/** What Vite reads, and is therefore no asset by itself. */
export const isViteSource = (name: string): boolean => /\.(?:[cm]?[jt]sx?|css)$|(?:^|\/)tsconfig\.json$/.test(name);

/**
 * The scripts and stylesheets directly in `app/assets`: from the name that helpers use, such as `application.js`,
 * to the file's, such as `application.ts`.
 */
export function viteEntriesIn(folder: string): Map<string, string> {
  const names = statOf(folder) ? readdirSync(folder).sort() : [];
  const entries = names.filter((name) => /^[^._].*(?<!\.d|\.test)\.(?:m?[jt]sx?|css)$/.test(name));
  return new Map(entries.map((name) => [name.replace(/\.m?[jt]sx?$/, ".js"), name]));
}

export function missingEntry(name: string, known: readonly string[]): MillraceError {
  const file = name.replace(/\.js$/, ".ts");
  return new MillraceError(
    `There is no entry "${name}".${didYouMean(name, known)} Vite's entries are the scripts and stylesheets directly in ` +
      `app/assets. Create app/assets/${file.split("/").at(-1)}, or begin the name with "/" for a file in public/.`,
  );
}
