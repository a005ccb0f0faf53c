import { belowBasePath } from "../../context/locatable.js";
import { type RunningView, settingsOf } from "../../context/view.js";
import { type Markup, safeJoin } from "../../markup/index.js";
import { optionChecker } from "../arguments.js";
import { inlineScript } from "../scripts/javascript.js";
import { noncedTag } from "../security/nonce.js";
import { escapeJson } from "../tags/safety.js";
import { typedPath } from "./locations.js";
import type { AssetSettings } from "./settings.js";

export interface ImportMapOptions {
  /** The modules to fetch ahead of their `import`: all (the default), none, or those named. */
  preload?: boolean | readonly string[];
}

const checked = optionChecker<ImportMapOptions>("javascriptImportmapTags", ["preload"]);

const scriptJson = (value: unknown): string => escapeJson(JSON.stringify(value));

/** The import map, its preloads, and a module script that imports `entry`, each with the request's nonce. */
export function javascriptImportmapTags(
  this: RunningView,
  entry: string | readonly string[] = "application",
  options?: ImportMapOptions,
): Markup {
  const { preload = true } = checked(options);
  const { importMap } = settingsOf<AssetSettings>(this);
  const imports = Object.entries(typeof importMap === "function" ? importMap([entry].flat()) : importMap).map(
    ([name, source]) =>
      [
        /^\/(?!\/)/.test(name) ? belowBasePath(this, name) : name,
        typedPath(this, "javascript", source, { extname: /\/$|\.m?js(?:$|[?#])/.test(source) ? false : null }),
      ] as const,
  );
  const preloaded = imports.filter(
    ([name]) => !name.endsWith("/") && (typeof preload === "boolean" ? preload : preload.includes(name)),
  );
  const map = scriptJson({ imports: Object.fromEntries(imports) });
  const statements = [entry].flat().map((name) => `import ${scriptJson(name)};`);
  return safeJoin(
    [
      inlineScript(this, { type: "importmap", "data-turbo-track": "reload", nonce: true }, map),
      [...new Set(preloaded.map(([, href]) => href))].map((href) =>
        noncedTag(this, "link", { rel: "modulepreload", href, nonce: true }),
      ),
      inlineScript(this, { type: "module", nonce: true }, statements.join("\n")),
    ],
    "\n",
  );
}
