// Installs the dependencies when they are missing or out of date, so that any script works on a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const folder = resolve(process.argv[2] ?? ".");
const packagesIn = (lockFile) => JSON.parse(readFileSync(join(folder, lockFile), "utf8")).packages;

function isInstalled() {
  if (!existsSync(join(folder, "node_modules/.package-lock.json"))) return false;
  const installed = packagesIn("node_modules/.package-lock.json");
  return Object.entries(packagesIn("package-lock.json")).every(
    ([path, { version, optional, devOptional }]) =>
      !path.startsWith("node_modules/") || optional || devOptional || installed[path]?.version === version,
  );
}

if (!isInstalled()) {
  console.error("Installing dependencies…");
  const command = existsSync(join(folder, "node_modules")) ? "install" : "ci";
  // Standard input and output belong to the script that follows.
  const { status } = spawnSync(`npm ${command} --include=dev --no-audit --no-fund`, {
    cwd: folder,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  process.exitCode = status ?? 1;
}
