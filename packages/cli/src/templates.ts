import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { toPosix } from "./project.js";

export const DATABASES = ["sqlite", "postgres", "none"] as const;

export type Database = (typeof DATABASES)[number];

/** Paths, relative to an app's root, and their contents. */
export type Files = Map<string, string>;

/** Reads one folder of `templates/`. npm leaves some dotfiles out of a package, so a leading `_` stands for the dot. */
export function templateFiles(name: string): Files {
  const folder = fileURLToPath(new URL(`../templates/${name}`, import.meta.url));
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return new Map(
    files.map((entry) => {
      const file = join(entry.parentPath, entry.name);
      return [toPosix(relative(folder, file)).replace(/^_|_(?=keep$)/, "."), readFileSync(file, "utf8")];
    }),
  );
}
