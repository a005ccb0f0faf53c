// An earlier release to measure beside this one. BASELINE names a folder in which it has been built.
import { execSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const RELEASE = "6bde67b";
export const PROJECT = resolve(import.meta.dirname, "..");

/** A folder that is removed when this process ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "millrace-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Builds the release from git, or gives "" where that cannot be done, as in a clone without its history. */
export function buildBaseline() {
  const cwd = temporaryFolder();
  try {
    const input = execSync(`git archive ${RELEASE}`, { cwd: PROJECT, maxBuffer: 2 ** 28, stdio: "pipe" });
    execSync("tar -x", { cwd, input });
    execSync("npm ci --include=dev --prefer-offline --no-audit --no-fund", { cwd, stdio: "pipe" });
    return cwd;
  } catch (error) {
    console.log(`${RELEASE} could not be built, so its figures are left out. ${error.message}`);
    return "";
  }
}
