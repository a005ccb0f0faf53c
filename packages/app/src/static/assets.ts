import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, isPlainObject } from "@millrace/support";
import { assertList, assertSetting, assertSettings, ConfigurationError } from "../config/checks.js";
import type { Env } from "../config/env.js";
import { browserModuleOf, CLIENT_MODULE, clientModules } from "./browser-packages.js";
import { decodePath, isSafeName, listFiles, statOf } from "./public-folder.js";
import { isViteSource, missingEntry, VITE_BASE, VITE_CHUNKS, viteEntriesIn } from "./vite-entries.js";

/** How the files of `app/assets` reach the browser. */
export interface AssetOptions {
  /** Installed packages that browser code imports by name. Each must ship its ES module as one file. With Turbo comes `millrace/client`. */
  packages?: readonly string[];
  /** More entries for the import map: a name, and an asset's name or a URL. */
  imports?: Readonly<Record<string, string>>;
  /** Has Vite build the scripts and stylesheets, which may then be TypeScript and import any npm package. */
  vite?: boolean;
}

/** What `millrace build` writes beside the fingerprinted files. */
export interface AssetManifest {
  version: 1;
  /** From a name such as "application.css" to its file's, such as "application-3f9a1c2b.css". */
  assets: Record<string, string>;
}

export const ASSET_MANIFEST = "public/assets/.manifest.json";

const PREFIX = "/assets/";
const TURBO = "@hotwired/turbo";
const MODULE_EXTENSION = /\.m?js$/;

const packageAsset = (name: string): string => `packages/${name}.js`;
const urlOf = (name: string): string => PREFIX + encodeURI(name).replace(/[?#]/g, encodeURIComponent);

function readManifest(file: string): Map<string, string> {
  try {
    const { version, assets } = JSON.parse(decodeText(readFileSync(file))) as AssetManifest;
    if (version === 1) return new Map(Object.entries(assets));
  } catch (cause) {
    throw new ConfigurationError(`The asset manifest ${file} is damaged. Run "millrace build" again.`, { cause });
  }
  throw new ConfigurationError(`Another version of Millrace wrote ${file}. Run "millrace build" again.`);
}

/** The files of `app/assets`: as they are now, or, in production, as they were built. */
export class Assets {
  readonly #folder: string;
  readonly #options: Required<AssetOptions>;
  readonly #packageFiles = new Map<string, string>();
  /** From an asset's name to its URL, where the set of assets cannot change. */
  readonly #fixedUrls: Map<string, string> | undefined;
  readonly #builtFiles: Map<string, string> | undefined;
  #fixedImports: Record<string, string> | undefined;

  constructor(options: AssetOptions = {}, root: string, env: Env, isLive: boolean) {
    assertSettings(options, "assets", ["packages", "imports", "vite"]);
    const { packages = [], imports = {}, vite = false } = options;
    assertSetting(typeof vite === "boolean", "assets.vite", "true or false", vite);
    assertList(packages, "assets.packages", "a package's name", (name) => typeof name === "string" && isSafeName(name));
    const hasOnlyUrls = isPlainObject(imports) && Object.values(imports).every((url) => typeof url === "string");
    assertSetting(hasOnlyUrls, "assets.imports", "an object of names and URLs", imports);
    if (vite && packages.length > 0)
      throw new ConfigurationError("Vite finds packages by itself. Remove assets.packages.");
    this.#options = { packages, imports, vite };
    this.#folder = join(root, "app", "assets");

    if (env === "production" && existsSync(join(root, ASSET_MANIFEST))) {
      const built = [...readManifest(join(root, ASSET_MANIFEST))];
      this.#fixedUrls = new Map(built.map(([name, file]) => [name, urlOf(file)]));
      this.#builtFiles = new Map(built.map(([, file]) => [file, join(root, "public", "assets", file)]));
      return;
    }
    if (vite && env === "production")
      throw new ConfigurationError('The assets have not been built. Run "millrace build".');
    for (const name of packages) this.#packageFiles.set(packageAsset(name), browserModuleOf(name, root));
    if (packages.includes(TURBO))
      for (const [name, file] of clientModules(isLive)) this.#packageFiles.set(packageAsset(name), file);
    if (env === "production") this.#fixedUrls = new Map([...this.sources().keys()].map((name) => [name, urlOf(name)]));
  }

  /** Whether the files that `find` gives have fingerprinted names, and so never change. */
  get isBuilt(): boolean {
    return this.#builtFiles !== undefined;
  }

  get usesVite(): boolean {
    return this.#options.vite;
  }

  /** The name and source file of every asset that is served as it is. */
  sources(): Map<string, string> {
    const own = listFiles(this.#folder)
      .filter((name) => !this.#isVites(name))
      .map((name): [string, string] => [name, join(this.#folder, name)]);
    return new Map([...this.#packageFiles, ...own]);
  }

  /** The URL path of an asset such as "application.css", if there is one. */
  urlFor(name: string): string | undefined {
    if (this.#isVites(name)) return this.#entryUrl(name);
    if (this.#fixedUrls) return this.#fixedUrls.get(name);
    return this.#sourceOf(name) && urlOf(name);
  }

  /** The file that answers a request's path. */
  find(rawPath: string): string | undefined {
    const name = rawPath.startsWith(PREFIX) ? decodePath(rawPath.slice(PREFIX.length)) : undefined;
    if (name === undefined) return undefined;
    if (this.#builtFiles) return this.#builtFiles.get(name);
    return this.#fixedUrls?.has(name) === false ? undefined : this.#sourceOf(name);
  }

  /** The entries of the import map. Mapping each plain URL to its fingerprinted one makes relative imports work. */
  imports(started: readonly string[] = []): Record<string, string> {
    if (this.usesVite) return this.#entryImports(started);
    if (this.#fixedImports) return this.#fixedImports;
    const packageNames = new Map([...this.#options.packages, CLIENT_MODULE].map((name) => [packageAsset(name), name]));
    const imports = new Map<string, string>();
    for (const name of (this.#fixedUrls ?? this.sources()).keys()) {
      const url = MODULE_EXTENSION.test(name) && this.urlFor(name);
      if (!url) continue;
      const bareName = packageNames.get(name) ?? name.replace(MODULE_EXTENSION, "");
      imports.set(bareName, url);
      const folder = bareName.replace(/\/index$/, "");
      if (!imports.has(folder)) imports.set(folder, url);
      if (url !== urlOf(name) && !packageNames.has(name)) imports.set(urlOf(name), url);
    }
    for (const [name, target] of Object.entries(this.#options.imports))
      imports.set(name, this.urlFor(target) ?? target);
    const entries = Object.fromEntries(imports);
    if (this.#fixedUrls) this.#fixedImports = entries;
    return entries;
  }

  #isVites(name: string): boolean {
    return this.usesVite && isViteSource(name);
  }

  /** A script also stands for a stylesheet of its name, which holds the styles that it imports. */
  #entryUrl(name: string): string {
    const built = this.#fixedUrls?.get(name);
    if (built) return built;
    const entries = this.#fixedUrls ?? viteEntriesIn(this.#folder);
    if (name.endsWith(".css") && entries.has(name)) return `${VITE_BASE}app/assets/${encodeURIComponent(name)}`;
    if (entries.has(name.replace(/\.css$/, ".js"))) return `${VITE_BASE}entries/${encodeURIComponent(name)}`;
    throw missingEntry(
      name,
      [...entries.keys()].filter((each) => !each.startsWith(VITE_CHUNKS)),
    );
  }

  /** Vite has resolved every other import, so a page maps only the entries that it starts. */
  #entryImports(entries: readonly string[]): Record<string, string> {
    const own = entries.filter((name) => !Object.hasOwn(this.#options.imports, name));
    const targets = [...own.map((name) => [name, `${name}.js`] as const), ...Object.entries(this.#options.imports)];
    return Object.fromEntries(
      targets.map(([name, target]) => [name, /^(?:\/|\w+:)/.test(target) ? target : (this.urlFor(target) ?? target)]),
    );
  }

  #sourceOf(name: string): string | undefined {
    if (this.#isVites(name)) return undefined;
    const file = join(this.#folder, name);
    return isSafeName(name) && statOf(file)?.isFile() ? file : this.#packageFiles.get(name);
  }
}
