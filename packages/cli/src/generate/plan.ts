import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, toError } from "@millrace/support";
import { allNodes, isFunction, parseModule } from "@millrace/view/analysis";
import { CommandError } from "../command.js";
import { writeIfChanged } from "../project.js";
import type { Database, Files } from "../templates.js";
import { controllerClass, controllerFile } from "./controller.js";
import { importLine, lines } from "./source.js";

const ROUTES = "config/routes.ts";

/** Adds an import after the last one, unless the file has it. */
export function withImport(source: string, line: string): string {
  if (source.includes(line.slice(0, line.indexOf(" from ")))) return source;
  const last = parseModule(source).program.body.findLast(({ type }) => type === "ImportDeclaration");
  const at = last ? source.indexOf("\n", last.end) + 1 : 0;
  return source.slice(0, at) + line + source.slice(at);
}

function withRoutes(source: string, routes: readonly string[]): string | undefined {
  const call = allNodes(parseModule(source).program).find(
    (node) =>
      node.type === "CallExpression" && node.callee.type === "Identifier" && node.callee.name === "defineRoutes",
  );
  const draw = call?.type === "CallExpression" ? call.arguments[0] : undefined;
  const [mapper] = isFunction(draw) ? draw.params : [];
  if (!isFunction(draw) || draw.body?.type !== "BlockStatement" || mapper?.type !== "Identifier") return undefined;
  const named = routes.map((route) => route.replace(/^r\./, `${mapper.name}.`));
  if (named.every((route) => source.includes(route.trim()))) return source;
  // At the top, where no catch-all route can hide them.
  const at = draw.body.start + 1;
  return `${source.slice(0, at)}\n${lines(named, 2)}${source.slice(at).replace(/^[ \t]*\n/, "")}`;
}

/** Everything that a generator will do. Nothing is written until all of it is known to be possible. */
export class Plan {
  readonly root: string;
  /** What the user should know or do afterwards. */
  readonly notes: string[] = [];
  /** The name of the migration to make, if a table was added. */
  migration: string | undefined;
  readonly #added: Files = new Map();
  readonly #edited: Files = new Map();

  constructor(root: string) {
    this.root = root;
  }

  get database(): Database {
    if (!this.has("drizzle.config.ts")) return "none";
    return /dialect:\s*["']postgresql/.test(this.#read("drizzle.config.ts")) ? "postgres" : "sqlite";
  }

  has(path: string): boolean {
    return existsSync(join(this.root, path));
  }

  /** The text of a file, which is empty if there is none. */
  read(path: string): string {
    return this.has(path) ? this.#read(path) : "";
  }

  add(path: string, content: string): void {
    this.#added.set(path, content);
  }

  /** `change` gives `undefined` if the file is not as it expects, and the user is then told `remedy`. */
  edit(path: string, change: (source: string) => string | undefined, remedy: string): void {
    const source = this.#edited.get(path) ?? (this.has(path) ? this.#read(path) : undefined);
    const changed = source && change(source.replaceAll("\r\n", "\n"));
    if (!changed) this.notes.push(`${path} could not be changed for you. ${remedy}`);
    else this.#edited.set(path, source.includes("\r\n") ? changed.replaceAll("\n", "\r\n") : changed);
  }

  addRoutes(controllerPaths: readonly string[], routes: readonly string[]): void {
    const imports = controllerPaths.map((path) =>
      importLine(ROUTES, `{ ${controllerClass(path)} }`, controllerFile(path)),
    );
    const change = (source: string): string | undefined => withRoutes(imports.reduce(withImport, source), routes);
    this.edit(ROUTES, change, `Add these lines:\n${imports.join("")}${lines(routes, 0)}`);
  }

  apply(mayOverwrite: boolean): void {
    const conflicts = [...this.#added.keys()].filter((path) => this.#stateOf(path, this.#added) === "changed");
    if (conflicts.length > 0 && !mayOverwrite) {
      throw new CommandError(
        `These files exist already:\n${lines(conflicts, 2)}Nothing was written. Add --force to replace them.`,
      );
    }
    for (const [files, verb] of [
      [this.#added, "replace"],
      [this.#edited, "update"],
    ] as const) {
      for (const [path, content] of files) {
        const state = this.#stateOf(path, files);
        if (state !== "same") writeIfChanged(join(this.root, path), content);
        console.log(`${{ missing: "create", same: "identical", changed: verb }[state].padStart(10)}  ${path}`);
      }
    }
  }

  #stateOf(path: string, files: Files): "missing" | "same" | "changed" {
    if (!this.has(path)) return "missing";
    return readFileSync(join(this.root, path), "utf8") === files.get(path) ? "same" : "changed";
  }

  #read(path: string): string {
    try {
      return decodeText(readFileSync(join(this.root, path)));
    } catch (cause) {
      throw new CommandError(`${path} cannot be read: ${toError(cause).message}`, { cause });
    }
  }
}
