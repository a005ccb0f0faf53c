import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/** Code needs a new process; for content, the browser only has to ask again. */
export type Change = "code" | "content";

const UNWATCHED = /^(?:dist|tmp|log|storage|tests|vendor|coverage|public\/assets)$|(?:^|\/)(?:node_modules$|\.(?!env))/;
const CONTENT = /^(?:app\/views|app\/assets|public)\/(?!\d{3}\.html$)/;
const CODE = /\.(?:[cm]?[jt]s|json|ya?ml|html)$|^\.env/;
/** Vite updates these in the open page by itself. */
const VITES = /^app\/assets\/.*\.(?:css|[cm]?[jt]sx?)$/;
const MOST_FILES = 20_000;

/** Finds changes by comparing files' times, which, unlike a watcher, misses none however an editor saves. */
export class Changes {
  readonly #root: string;
  #stamps: Record<Change, string>;
  #usesVite = false;

  constructor(root: string) {
    this.#root = root;
    this.#stamps = this.#scan();
  }

  leaveAssetsToVite(): void {
    this.#usesVite = true;
    this.#stamps = { ...this.#stamps, content: this.#scan().content };
  }

  /** The greatest change since the last call. */
  take(): Change | undefined {
    const before = this.#stamps;
    this.#stamps = this.#scan();
    return (["code", "content"] as const).find((kind) => before[kind] !== this.#stamps[kind]);
  }

  #scan(): Record<Change, string> {
    const stamps = { code: "", content: "" };
    const paths = [""];
    for (let index = 0; index < paths.length && index < MOST_FILES; index++) {
      const path = paths[index]!;
      try {
        const stats = statSync(join(this.#root, path));
        const kind = CONTENT.test(path) ? "content" : CODE.test(path) ? "code" : undefined;
        if (stats.isDirectory()) {
          const children = readdirSync(join(this.#root, path)).map((name) => (path === "" ? name : `${path}/${name}`));
          paths.push(...children.filter((child) => !UNWATCHED.test(child)));
        } else if (kind && !(this.#usesVite && VITES.test(path)))
          stamps[kind] += `${path} ${stats.mtimeMs} ${stats.size}\n`;
      } catch {
        // The file went while it was being looked at, which the next scan shows.
      }
    }
    return stamps;
  }
}
