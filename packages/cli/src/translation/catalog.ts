import { readFileSync } from "node:fs";
import {
  allNodes,
  baseOf,
  listFiles,
  parseDraft,
  parseFileName,
  parseModule,
  readSource,
  type SourceFile,
} from "@millrace/view/analysis";
import type { Survey } from "../survey/facts.js";
import { OWNER_FOLDERS } from "../survey/index.js";
import { codeIn } from "../survey/modules.js";
import { FileMemory } from "./file-memory.js";
import { combinedUsage, type Usage, usageIn } from "./usage.js";

/** What other templates need to know of one. */
export interface Listing {
  /** Such as `posts/_post`. */
  readonly name: string;
  readonly format: string | undefined;
  readonly isEts: boolean;
  /** Its path, or for a template that is in no file, its file name. */
  readonly file: string;
  /** The locals that it declares, if it does. */
  readonly locals: readonly string[] | undefined;
}

/** An app's templates as they are saved. */
export interface Catalog {
  readonly listings: readonly Listing[];
  readonly usage: Usage;
}

interface Reading {
  readonly locals: Listing["locals"];
  readonly usage: Usage;
}

const UNREAD: Reading = { locals: undefined, usage: usageIn([]) };

export const isPartial = (name: string): boolean => baseOf(name).startsWith("_");

/** What the compiler makes of a byte-order mark and of line ends, with every character left in its place. */
export const withPlainLineEnds = (text: string): string =>
  (text.includes("\n") ? text.replaceAll("\r\n", " \n") : text.replaceAll("\r", "\n")).replace(/^\uFEFF/, " ");

function readTemplate(source: string): Reading {
  const { directives, nodes } = parseDraft(withPlainLineEnds(source), false);
  return { locals: directives.locals && [...directives.locals.names], usage: usageIn(nodes) };
}

/** Reads an app's templates, and on later calls only those that have changed. */
export class CatalogReader {
  readonly #root: string;
  readonly #templates = new FileMemory((path) => readTemplate(readSource(path, path)), UNREAD);
  readonly #code = new FileMemory(
    (path) => usageIn(allNodes(parseModule(readFileSync(path, "utf8")).program)),
    UNREAD.usage,
  );

  constructor(root: string) {
    this.#root = root;
  }

  read({ viewPaths, handlers, templates }: Survey): Catalog {
    const listings: Listing[] = [];
    const usages = codeIn(this.#root, ...OWNER_FOLDERS).map((file) => ({
      ...this.#code.of(file),
      fields: UNREAD.usage.fields,
    }));
    const add = ({ relativePath, path }: Omit<SourceFile, "version">, read: () => Reading): void => {
      const { name, format, handler = "" } = parseFileName(relativePath) ?? {};
      const isEts = handler === "ets";
      if (name === undefined || !(isEts || handlers.includes(handler))) return;
      const { locals, usage } = isEts ? read() : UNREAD;
      listings.push({ name, format, isEts, file: path, locals });
      usages.push(usage);
    };
    for (const [path, source] of Object.entries(templates))
      add({ relativePath: path, path }, () => readTemplate(source));
    for (const file of viewPaths.flatMap((folder) => listFiles(folder))) add(file, () => this.#templates.of(file));
    return { listings, usage: combinedUsage(usages) };
  }
}
