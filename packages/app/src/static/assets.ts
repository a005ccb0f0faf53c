import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText, isPlainObject } from "@millrace/support";
import { assertList, assertSetting, assertSettings, ConfigurationError } from "../config/checks.js";
import type { Env } from "../config/env.js";
import { browserModuleOf, CLIENT_MODULE, clientModules } from "./browser-packages.js";
import { decodePath, isSafeName, listFiles, statOf } from "./public-folder.js";

export interface AssetOptions {
  /** Installed packages that browser code imports by name. Each must ship its ES module as one file. With Turbo comes `millrace/client`. */
  packages?: readonly string[];
  /** More entries for the import map: a name, and an asset's name or a URL. */
  imports?: Readonly<Record<string, string>>;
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

  constructor(options: AssetOptions = {}, root: string, env: Env) {
    assertSettings(options, "assets", ["packages", "imports"]);
    const { packages = [], imports = {} } = options;
    assertList(packages, "assets.packages", "a package's name", (name) => typeof name === "string" && isSafeName(name));
    const hasOnlyUrls = isPlainObject(imports) && Object.values(imports).every((url) => typeof url === "string");
    assertSetting(hasOnlyUrls, "assets.imports", "an object of names and URLs", imports);
    this.#options = { packages, imports };
    this.#folder = join(root, "app", "assets");

    if (env === "production" && existsSync(join(root, ASSET_MANIFEST))) {
      const built = [...readManifest(join(root, ASSET_MANIFEST))];
      this.#fixedUrls = new Map(built.map(([name, file]) => [name, urlOf(file)]));
      this.#builtFiles = new Map(built.map(([, file]) => [file, join(root, "public", "assets", file)]));
      return;
    }
    for (const name of packages) this.#packageFiles.set(packageAsset(name), browserModuleOf(name, root));
    if (packages.includes(TURBO))
      for (const [name, file] of clientModules()) this.#packageFiles.set(packageAsset(name), file);
    if (env === "production") this.#fixedUrls = new Map([...this.sources().keys()].map((name) => [name, urlOf(name)]));
  }

  /** Whether the files that `find` gives have fingerprinted names, and so never change. */
  get isBuilt(): boolean {
    return this.#builtFiles !== undefined;
  }

  /** Every asset's name and source file. */
  sources(): Map<string, string> {
    const own = listFiles(this.#folder).map((name): [string, string] => [name, join(this.#folder, name)]);
    return new Map([...this.#packageFiles, ...own]);
  }

  /** The URL path of an asset such as "application.css", if there is one. */
  urlFor(name: string): string | undefined {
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
  imports(): Record<string, string> {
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

  #sourceOf(name: string): string | undefined {
    const file = join(this.#folder, name);
    return isSafeName(name) && statOf(file)?.isFile() ? file : this.#packageFiles.get(name);
  }
}
