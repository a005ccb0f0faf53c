import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { assertSetting } from "./checks.js";

/** Where `millrace build` puts the compiled code, and the file by which that folder is known. */
export const BUILD_FOLDER = "dist";
export const BUILD_MARK = ".millrace-build";

/** Compiled code finds its root inside the build folder, but the views and public files stay beside that. */
export function resolveRoots(option: string | URL = process.cwd()): { root: string; codeRoot: string } {
  assertSetting(typeof option === "string" || option instanceof URL, "root", "a path or a file URL", option);
  const root = resolve(option instanceof URL || option.startsWith("file:") ? fileURLToPath(option) : option);
  assertSetting(existsSync(`${root}/.`), "root", "a folder that exists", root);
  const isBuilt = basename(root) === BUILD_FOLDER && existsSync(join(root, BUILD_MARK));
  return { root: isBuilt ? dirname(root) : root, codeRoot: root };
}
