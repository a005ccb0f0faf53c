import { hash } from "node:crypto";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { toError } from "@millrace/support";
import { parseFileName } from "@millrace/view/analysis";
import { toPosix, WORK_FOLDER, writeIfChanged } from "../project.js";
import { type Catalog, CatalogReader, type Listing } from "../translation/catalog.js";
import { Output } from "../translation/output.js";
import { sharedTypesOf } from "../translation/shared-types.js";
import { Surroundings } from "../translation/surroundings.js";
import { type TranslateOptions, translate } from "../translation/translate.js";
import { Surveyor } from "./surveyor.js";

/** Not every editor reports changed files, so they are also looked at during typing, though not for each key. */
const FRESH_FOR_MS = 1000;

const LONGEST_TEMPLATE = 8 * 1024 * 1024;

const digestOf = (value: unknown): string =>
  hash(
    "sha256",
    JSON.stringify(value, (_, each) => (each instanceof Set ? [...each] : each)),
  ).slice(0, 16);

/** A translation that has nothing but a message, if that. */
function untranslated(source: string, message?: string): Output {
  const output = new Output("");
  output.scaffold("export type Locals = any;\n");
  if (message) output.report({ start: 0, end: Math.max(0, source.search(/[\r\n]|$/)), message });
  return output;
}

/** One app, as an editor has it open. */
export class Workspace {
  /** Changes whenever any template's translation may. */
  identity = "";
  readonly #folder: string;
  readonly #surveyor: Surveyor;
  readonly #reader: CatalogReader;
  #catalog: Catalog | undefined;
  #options: TranslateOptions | undefined;
  #sharedTypes: { name: string; text: string } | undefined;
  #freshUntil = 0;

  constructor(root: string) {
    this.#folder = join(root, WORK_FOLDER, "editor");
    this.#surveyor = new Surveyor(root);
    this.#reader = new CatalogReader(root);
  }

  /** TypeScript watches only the files that it is given, so the mapper changes this one when it finds a new template. */
  get #bell(): string {
    return join(this.#folder, "changed");
  }

  /** Looks at the app again, and gives the files after whose change that must be repeated. */
  open(): string[] {
    this.#refresh();
    if (!existsSync(this.#bell)) writeIfChanged(this.#bell, "");
    for (const name of readdirSync(this.#folder)) {
      if (name.endsWith(".d.mts") && name !== this.#sharedTypes?.name)
        rmSync(join(this.#folder, name), { force: true });
    }
    const templates = this.#catalog?.listings.filter(({ file }) => isAbsolute(file)) ?? [];
    return [this.#bell, ...this.#surveyor.files.map(({ path }) => path), ...templates.map(({ file }) => file)].map(
      toPosix,
    );
  }

  /** Never throws, since TypeScript gives up on a mapper that fails five times. */
  translate(fileName: string, source: string): Output {
    try {
      return this.#translate(resolve(fileName), source);
    } catch (thrown) {
      return untranslated(source, `Millrace could not read this template: ${toError(thrown).message}`);
    }
  }

  #translate(file: string, source: string): Output {
    if (source.length > LONGEST_TEMPLATE)
      return untranslated("", "This is over 8 MB, the limit for a template. Split it, or use sendFile.");
    if (performance.now() > this.#freshUntil || !this.#listed(file)) {
      const before = this.identity;
      this.#refresh();
      if (this.identity !== before) writeIfChanged(this.#bell, this.identity);
    }
    if (this.#options === undefined)
      return untranslated(source, `Templates have no types until the app loads. ${this.#surveyor.failure}`);
    const listing = this.#listed(file) ?? this.#unsaved(file);
    return listing ? translate(source, listing, this.#options) : untranslated(source);
  }

  #listed(file: string): Listing | undefined {
    return this.#catalog?.listings.find((listing) => listing.file === file);
  }

  #unsaved(file: string): Listing | undefined {
    const folder = this.#surveyor.survey?.viewPaths.find((path) => file.startsWith(path + sep));
    const parsed = folder && parseFileName(toPosix(relative(folder, file)));
    return parsed ? { name: parsed.name, format: parsed.format, isEts: true, file, locals: undefined } : undefined;
  }

  #refresh(): void {
    this.#surveyor.refresh();
    const { survey, failure } = this.#surveyor;
    this.#catalog = survey && this.#reader.read(survey);
    const identity = digestOf(survey ? [survey, this.#catalog] : failure);
    if (survey && this.#catalog && identity !== this.identity) {
      const surroundings = new Surroundings(survey, this.#catalog, ({ file }) =>
        isAbsolute(file) ? toPosix(file) : undefined,
      );
      // Under a new name, it is read afresh whether or not anything told TypeScript that it changed.
      this.#sharedTypes = { name: `${identity}.d.mts`, text: sharedTypesOf(surroundings) };
      this.#options = { surroundings, sharedTypes: toPosix(join(this.#folder, `${identity}.mjs`)), isForEditor: true };
    }
    this.identity = identity;
    this.#freshUntil = performance.now() + FRESH_FOR_MS;
    if (this.#sharedTypes) writeIfChanged(join(this.#folder, this.#sharedTypes.name), this.#sharedTypes.text);
  }
}
