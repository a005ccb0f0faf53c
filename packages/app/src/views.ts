import { join, resolve } from "node:path";
import { createViews, type Engine, engineOf, type HelperModule } from "@millrace/view";
import type { Env } from "./config/env.js";
import type { AppOptions } from "./options.js";
import type { Assets } from "./static/assets.js";
import { statOf } from "./static/public-folder.js";

/** The app's view engine, with what its folders imply filled in. */
export function createEngine(
  { routes, views = {} }: AppOptions,
  root: string,
  env: Env,
  assets: Assets,
  serviceHelpers: readonly HelperModule[],
): Engine {
  const existing = (folder: string): string[] => (statOf(join(root, folder)) ? [join(root, folder)] : []);
  const paths = [views.paths ?? "app/views"]
    .flat()
    .map((path) => (typeof path === "string" ? resolve(root, path) : path));
  return engineOf(
    createViews({
      cacheTemplateLoading: env === "production",
      localePaths: existing("config/locales"),
      assetResolver: (name) => assets.urlFor(name),
      importMap: (entries) => assets.imports(entries),
      ...views,
      helpers: [...serviceHelpers, ...[views.helpers ?? []].flat()],
      paths,
      routes,
    }),
  );
}
