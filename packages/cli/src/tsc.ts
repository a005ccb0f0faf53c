import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { CommandError } from "./command.js";
import { binOf, toPosix, writeIfChanged } from "./project.js";

export interface Diagnostic {
  /** An absolute path. A problem with the configuration has none. */
  readonly file: string | undefined;
  readonly line: number;
  readonly column: number;
  readonly code: number;
  readonly message: string;
}

const DIAGNOSTIC = /^(?:(.+)\((\d+),(\d+)\): )?error TS(\d+): (.*(?:\n[ \t]+.*)*)/gm;
const MOST_OUTPUT_BYTES = 64 * 1024 * 1024;

/** Runs the app's own TypeScript on `config`, which is written to `file` as an extension of the app's tsconfig.json. */
export function runTsc(root: string, file: string, config: object): Diagnostic[] {
  const base = join(root, "tsconfig.json");
  if (!existsSync(base)) throw new CommandError(`${base} is missing. Copy it from a new app made by create-app.`);
  // The content mapper is for editors, and tsc refuses one unless it is told to run outside code.
  writeIfChanged(file, JSON.stringify({ extends: toPosix(base), contentMappers: [], ...config }, null, 2));
  return diagnosticsOf(root, file);
}

/** Runs the app's own TypeScript on a project. */
export function diagnosticsOf(root: string, project: string, ...flags: string[]): Diagnostic[] {
  const { status, stdout, stderr, error } = spawnSync(
    process.execPath,
    [binOf(root, "typescript/package.json", "tsc"), "--project", project, "--pretty", "false", ...flags],
    { cwd: root, encoding: "utf8", maxBuffer: MOST_OUTPUT_BYTES },
  );
  const diagnostics = [...(stdout ?? "").replaceAll("\r\n", "\n").matchAll(DIAGNOSTIC)].map(
    ([, path, line = 1, column = 1, code, message]) => ({
      file: path && resolve(root, path),
      line: Number(line),
      column: Number(column),
      code: Number(code),
      message: message!,
    }),
  );
  if (status !== 0 && diagnostics.length === 0)
    throw new CommandError(`tsc failed: ${error?.message ?? stdout + stderr}`);
  return diagnostics;
}
