import { type Dirent, readdirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";

const MOST_INDEXED_ENTRIES = 50_000;
const LONGEST_PATH = 1024;

const isHidden = (name: string): boolean => name.startsWith(".") && name !== ".well-known";

export function statOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The names, with "/" between folders, of the visible files under `root`, shallowest first. Links are followed. */
export function listFiles(root: string): string[] {
  const files: string[] = [];
  const folders = [""];
  for (const folder of folders) {
    for (const entry of entriesOf(join(root, folder))) {
      if (files.length + folders.length > MOST_INDEXED_ENTRIES) return files;
      if (isHidden(entry.name)) continue;
      const name = folder + entry.name;
      const kind = entry.isSymbolicLink() ? statOf(join(root, name)) : entry;
      if (kind?.isDirectory()) folders.push(`${name}/`);
      else if (kind?.isFile()) files.push(name);
    }
  }
  return files;
}

export function decodePath(path: string): string | undefined {
  if (!path.includes("%")) return path;
  try {
    return decodeURIComponent(path);
  } catch {
    return undefined;
  }
}

/** Whether a name stays inside its folder and names nothing hidden, on any platform. */
export const isSafeName = (name: string): boolean =>
  name.length <= LONGEST_PATH && !/[\\\0]/.test(name) && !name.split("/").some((part) => part === "" || isHidden(part));

/** The files that may answer a path, best first: `/about` is `about`, `about.html` or `about/index.html`. */
function candidatesFor(path: string): string[] {
  const name = path.slice(1, path.endsWith("/") ? -1 : undefined);
  if (name === "") return ["index.html"];
  return path.endsWith("/") ? [`${name}/index.html`] : [name, `${name}.html`, `${name}/index.html`];
}

/** Finds the file in `public/` that a request's path names. */
export class PublicFolder {
  readonly #folder: string;
  readonly #index: Map<string, string> | undefined;

  /** With `isFixed`, the folder is listed once, so that other paths cost no file-system call. */
  constructor(folder: string, isFixed: boolean) {
    this.#folder = folder;
    this.#index = isFixed ? this.#buildIndex() : undefined;
  }

  find(rawPath: string): string | undefined {
    if (!this.#index) return this.#findOnDisk(rawPath);
    return this.#index.get(decodePath(rawPath) ?? "");
  }

  /** For a path that no route took: a file that appeared after the folder was listed. */
  findUnlisted(rawPath: string): string | undefined {
    return this.#index && this.#findOnDisk(rawPath);
  }

  #findOnDisk(rawPath: string): string | undefined {
    const path = decodePath(rawPath);
    if (!path?.startsWith("/")) return undefined;
    const files = candidatesFor(path)
      .filter(isSafeName)
      .map((name) => join(this.#folder, name));
    return files.find((file) => statOf(file)?.isFile());
  }

  #buildIndex(): Map<string, string> {
    const names = new Set(listFiles(this.#folder));
    const index = new Map<string, string>();
    for (const name of names) {
      const exact = `/${name}`;
      const folder = exact.replace(/\/index\.html$/, "");
      for (const path of [exact, exact.replace(/\.html$/, ""), folder, `${folder}/`]) {
        const best = path !== "" && candidatesFor(path).find((each) => names.has(each));
        if (best) index.set(path, join(this.#folder, best));
      }
    }
    return index;
  }
}
