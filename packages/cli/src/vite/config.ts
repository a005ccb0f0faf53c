import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { viteEntriesIn } from "@millrace/app";
import type { InlineConfig } from "vite";
import { resolveTool } from "../project.js";

export const assetsFolderOf = (root: string): string => join(root, "app", "assets");

/** The app's own Vite, which its plugins were installed for. */
export const loadVite = (root: string): Promise<typeof import("vite")> =>
  import(pathToFileURL(resolveTool(root, "vite")).href);

/** What both commands lay over the app's `vite.config.ts`. */
export function sharedConfig(root: string): InlineConfig & { entries: Map<string, string> } {
  const folder = assetsFolderOf(root);
  const entries = new Map([...viteEntriesIn(folder)].map(([name, file]) => [name, join(folder, file)]));
  return { root, appType: "custom", publicDir: false, clearScreen: false, logLevel: "warn", entries };
}
