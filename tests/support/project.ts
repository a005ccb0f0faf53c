import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { attempt, launchServer, MILLRACE, REPOSITORY } from "./processes.js";

/** An app below the repository, which therefore finds its packages without an install. */
export function projectFrom(...sources: string[]) {
  mkdirSync(join(REPOSITORY, "tmp"), { recursive: true });
  const root = mkdtempSync(join(REPOSITORY, "tmp", "app-"));
  const filter = (path: string) => !/\/demo\/(dist|storage|tmp|public\/assets|\.millrace|\.env)$/.test(path);
  for (const source of sources) cpSync(join(REPOSITORY, source), root, { recursive: true, filter });
  const write = (files: Record<string, string | Buffer>) => {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), content);
    }
  };
  write({ "package.json": '{ "type": "module" }', ".env": `SECRET_KEY_BASE=${"0123456789abcdef".repeat(4)}\n` });
  return {
    root,
    write,
    read: (path: string) => readFileSync(join(root, path), "utf8"),
    millrace: (...args: string[]) => attempt([process.execPath, MILLRACE, ...args], root),
    serve: (args: string[], env?: object) => launchServer([process.execPath, MILLRACE, ...args], root, env),
    remove: () => rmSync(root, { recursive: true, force: true }),
  };
}

export const newProject = (...layers: string[]) =>
  projectFrom(...["base", ...layers].map((layer) => `packages/cli/templates/${layer}`));
