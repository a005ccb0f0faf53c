import { isAbsolute, relative } from "node:path";
import { ArgumentError } from "@millrace/support";
import { baseOf, type FileName, parseFileName } from "./file-names.js";
import { ETS } from "./handlers.js";
import { listFiles, readSource, type SourceFile } from "./source-files.js";
import { type CompileSettings, digestOf, Template, type TemplateRuntime } from "./template.js";

export interface IndexSettings extends CompileSettings {
  /** The folders that hold templates. An earlier one wins. */
  paths: readonly string[];
  /** Templates by file name, which win over those in `paths`. */
  templates: Readonly<Record<string, string>>;
}

function shownPath(path: string): string {
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith("..") || isAbsolute(fromHere) ? path : fromHere;
}

/**
 * Every template there is, by name. A name is only ever looked up here and never joined to a
 * path, so none can reach a file outside the view paths.
 */
export class TemplateIndex {
  readonly #settings: IndexSettings;
  readonly #runtime: TemplateRuntime;
  readonly #inMemory: readonly Template[];
  /** By rank, path and version, so that a file that has not changed stays compiled. */
  #onDisk = new Map<string, Template>();
  /** The files in the view paths that are no templates. */
  #skipped: string[] = [];
  #byName: Map<string, Template[]> | undefined;
  #digests = new Map<string, string>();

  constructor(settings: IndexSettings, runtime: TemplateRuntime) {
    this.#runtime = runtime;
    this.#settings = settings;
    this.#inMemory = Object.entries(settings.templates).map(([file, source]) => this.#fromMemory(file, source));
  }

  get all(): Template[] {
    return [...this.#names.values()].flat();
  }

  get names(): Iterable<string> {
    return this.#names.keys();
  }

  named(name: string): readonly Template[] | undefined {
    return this.#names.get(name);
  }

  /** A file that was meant to be this template, going by its name, but whose extensions make it none. */
  nearMiss(name: string): string | undefined {
    const stem = name.toLowerCase();
    return this.#skipped.find((path) => `${path.toLowerCase()}.`.startsWith(`${stem}.`));
  }

  /** Changes when a template of this name does, or when one that could take its place comes or goes. */
  digestOf(name: string): string {
    const templates = this.named(name);
    if (templates === undefined) return "";
    let digest = this.#digests.get(name);
    if (digest === undefined) {
      const rivals = [...this.names].filter((other) => baseOf(other) === baseOf(name));
      const own = templates.map(({ origin, digest }) => [origin.locale, origin.format, origin.variant, digest].join());
      digest = digestOf(JSON.stringify([rivals.sort(), own.sort()]));
      this.#digests.set(name, digest);
    }
    return digest;
  }

  /** Looks at the view paths again, and says whether anything changed. */
  refresh(): boolean {
    const known = this.#onDisk;
    this.#skipped = [];
    const found = new Map<string, Template>();
    for (const [rank, folder] of this.#settings.paths.entries()) {
      for (const file of listFiles(folder)) {
        const key = `${rank}:${file.path}:${file.version}`;
        const template = known.get(key) ?? this.#fromDisk(file, rank);
        if (template) found.set(key, template);
        else this.#skipped.push(file.relativePath);
      }
    }
    if (this.#byName && found.size === known.size && [...found.keys()].every((key) => known.has(key))) return false;
    this.#onDisk = found;
    this.#digests = new Map();
    this.#byName = new Map();
    for (const template of [...this.#inMemory, ...found.values()]) {
      this.#byName.set(template.name, [...(this.#byName.get(template.name) ?? []), template]);
    }
    return true;
  }

  get #names(): Map<string, Template[]> {
    if (this.#byName === undefined) this.refresh();
    return this.#byName!;
  }

  #parse(path: string): FileName | undefined {
    const name = parseFileName(path);
    const isHandled = name && (name.handler === ETS || Object.hasOwn(this.#settings.handlers, name.handler));
    return isHandled && !path.endsWith(".d.ts") ? name : undefined;
  }

  #fromDisk({ relativePath, path }: SourceFile, rank: number): Template | undefined {
    const name = this.#parse(relativePath);
    if (name === undefined) return undefined;
    const file = shownPath(path);
    return new Template(
      { ...name, file, path, rank, isInline: false, read: () => readSource(path, file) },
      this.#settings,
      this.#runtime,
    );
  }

  #fromMemory(file: string, source: string): Template {
    const name = this.#parse(file);
    if (name === undefined || typeof source !== "string") {
      throw new ArgumentError(
        `templates["${file}"] must be a template's text under a name such as "posts/index.html.ets", whose extension has a handler.`,
      );
    }
    return new Template(
      { ...name, file, path: undefined, rank: -1, isInline: false, read: () => source },
      this.#settings,
      this.#runtime,
    );
  }
}
