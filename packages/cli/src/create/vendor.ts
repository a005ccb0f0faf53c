import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { CommandError } from "../command.js";

interface Manifest {
  name: string;
  version: string;
  files: string[];
  bundleDependencies?: string[];
}

const manifestIn = (folder: string): Manifest => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** The folder of the `millrace` package that is running: a checkout, or an installed copy. */
function ownRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "package.json")) || manifestIn(folder).name !== "millrace") {
    if (dirname(folder) === folder) throw new CommandError("This copy of Millrace is incomplete. Install it again.");
    folder = dirname(folder);
  }
  return folder;
}

export const ownManifest = (): Manifest => manifestIn(ownRoot());

/** Runs npm with its progress shown, or quietly. Gives whether it succeeded. */
export function npm(args: readonly string[], cwd: string, isQuiet = false): boolean {
  const stdio = isQuiet ? "ignore" : "inherit";
  return (
    spawnSync("npm", args, { cwd, stdio: ["ignore", stdio, "inherit"], shell: process.platform === "win32" }).status ===
    0
  );
}

function copyPackage(from: string, to: string): void {
  const {
    scripts: _scripts,
    devDependencies: _tools,
    workspaces: _workspaces,
    ...manifest
  } = manifestIn(from) as Manifest & Record<string, unknown>;
  mkdirSync(to, { recursive: true });
  writeFileSync(join(to, "package.json"), JSON.stringify(manifest, null, 2));
  for (const name of [...manifest.files, "README.md", "LICENSE"]) {
    if (existsSync(join(from, name))) cpSync(join(from, name), join(to, name), { recursive: true });
  }
}

/** Packs the running Millrace into the app, which can then be installed anywhere. Gives the tarball's relative path. */
export function vendorMillrace(app: string): string {
  const root = ownRoot();
  const { version, bundleDependencies = [] } = manifestIn(root);
  const stage = mkdtempSync(join(tmpdir(), "millrace-"));
  try {
    copyPackage(root, stage);
    for (const name of bundleDependencies) {
      const searched = createRequire(join(root, "package.json")).resolve.paths(name) ?? [];
      const installed = searched.map((folder) => join(folder, name)).find((folder) => existsSync(folder))!;
      copyPackage(realpathSync(installed), join(stage, "node_modules", name));
    }
    if (!npm(["pack", "--loglevel=error"], stage, true))
      throw new CommandError("npm could not pack Millrace for the new app.");
    const tarball = `millrace-${version}.tgz`;
    cpSync(join(stage, tarball), join(app, "vendor", tarball));
    return `vendor/${tarball}`;
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}
