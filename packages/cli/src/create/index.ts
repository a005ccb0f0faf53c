import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { titleize } from "@millrace/model";
import { didYouMean } from "@millrace/support";
import { CommandError, readArguments } from "../command.js";
import { writeIfChanged } from "../project.js";
import { DATABASES, type Database, type Files, templateFiles } from "../templates.js";
import { addBundler, type Bundler } from "./bundler.js";
import { deploymentFiles } from "./deployment.js";
import { packageJson, readme } from "./manifest.js";
import { npm, vendorMillrace } from "./vendor.js";

const USAGE = `Usage: create-app PATH [--database sqlite|postgres|none] [--vite] [--tailwind] [--skip-install]

  -d, --database NAME   Default: sqlite
  --vite                Build browser code with Vite, for TypeScript and npm packages
  --tailwind            The same, with Tailwind
  --skip-install        Write the files, but do not run npm install`;

function assertEmpty(folder: string): void {
  if (!existsSync(folder)) return;
  if (statSync(folder).isDirectory() && readdirSync(folder).length === 0) return;
  throw new CommandError(
    `${folder} already exists and is not an empty folder. Choose another name. Nothing was written.`,
  );
}

function filesFor(folder: string, database: Database, bundler: Bundler, tarball: string): Files {
  const words = basename(folder).match(/[\p{L}\p{N}]+/gu) ?? ["app"];
  const title = titleize(words.join("_"));
  const ascii =
    words
      .join("-")
      .normalize("NFKD")
      .toLowerCase()
      .replace(/[^a-z\d-]/g, "")
      .replace(/^-+|-+$/g, "")
      .slice(0, 50) || "app";
  const layers = database === "none" ? ["base"] : ["base", "database", database];
  const files = new Map(layers.flatMap((layer) => [...templateFiles(layer)]));
  for (const [path, text] of files)
    files.set(path, text.replace("__TITLE__", title).replaceAll("__DATABASE__", ascii.replaceAll("-", "_")));
  if (database !== "none") files.delete("app/models/.keep");
  files.set("package.json", packageJson(ascii, database, tarball)).set("README.md", readme(title, database));
  addBundler(files, bundler);
  return new Map([...files, ...deploymentFiles(database)]);
}

/** The path as it was typed, in quotes if a shell needs them. */
function forShell(path: string): string {
  const plain = path.startsWith("-") ? `./${path}` : path;
  if (/^[\p{L}\p{N}_./:@-]+$/u.test(plain)) return plain;
  return process.platform === "win32" ? `"${plain}"` : `'${plain.replaceAll("'", "'\\''")}'`;
}

export async function run(args: string[]): Promise<void> {
  const flag = { type: "boolean" } as const;
  const options = {
    database: { type: "string", short: "d" },
    vite: flag,
    tailwind: flag,
    "skip-install": flag,
  } as const;
  const { values, words } = readArguments(args, USAGE, options, true);
  if (words.length !== 1 || words[0] === "") throw new CommandError(`Give one path for the new app.\n\n${USAGE}`);
  const given = values.database === "postgresql" ? "postgres" : (values.database ?? "sqlite");
  const database = DATABASES.find((name) => name === given);
  if (!database)
    throw new CommandError(
      `--database must be sqlite, postgres or none, not "${given}".${didYouMean(given, DATABASES)}`,
    );
  // `npm run` moves to the package's folder, and leaves the user's own in INIT_CWD.
  const here = (process.env.npm_lifecycle_event === "create-app" && process.env.INIT_CWD) || process.cwd();
  const folder = resolve(here, words[0]!);
  assertEmpty(folder);

  const bundler = values.tailwind ? "tailwind" : values.vite ? "vite" : "none";
  console.log(`Creating ${folder}`);
  for (const [path, text] of filesFor(folder, database, bundler, vendorMillrace(folder)))
    writeIfChanged(join(folder, path), text);
  writeFileSync(join(folder, ".env"), `SECRET_KEY_BASE=${randomBytes(32).toString("hex")}\n`, { mode: 0o600 });

  if (!values["skip-install"]) {
    console.log("Installing packages, which can take a minute…");
    if (!npm(["install", "--include=dev", "--no-audit", "--no-fund"], folder)) {
      throw new CommandError(`The app was written, but npm install failed. Run it again in ${folder}.`);
    }
  }
  const steps = [
    ...(folder === resolve(here) ? [] : [`cd ${forShell(words[0]!)}`]),
    ...(values["skip-install"] ? ["npm install"] : []),
    ...(database === "none" ? [] : ["npx millrace generate scaffold Post title content:text", "npm run db:migrate"]),
    "npm run dev",
  ];
  console.log(`\nDone. Next:\n\n${steps.map((step) => `  ${step}`).join("\n")}\n`);
}
