import { accessSync, constants, existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

const POSTGRES_VERSIONS = "/usr/lib/postgresql";

function searchPath() {
  const postgres = existsSync(POSTGRES_VERSIONS) ? readdirSync(POSTGRES_VERSIONS) : [];
  const postgresFolders = postgres.map((version) => join(POSTGRES_VERSIONS, version, "bin"));
  return [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", ...postgresFolders];
}

function isExecutable(file: string) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The path of the first of these programs that is installed. A missing one skips for a user and fails in CI. */
export function findProgram(...names: string[]) {
  const found = names.flatMap((name) => searchPath().map((folder) => join(folder, name))).find(isExecutable);
  if (found) return found;
  if (process.env.CI) throw new Error(`${names[0]} is not installed, and CI must run the tests that need it.`);
  console.warn(`${names[0]} is not installed: skipping the tests that need it.`);
  return undefined;
}
