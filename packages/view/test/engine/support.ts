import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createViews } from "millrace/view";
import { onTestFinished } from "vitest";

/** Renders `source` as posts/index. Other templates are named without `.html.ets` unless they have an extension. */
export function show(source: string, { templates = {}, assigns = {}, settings = {}, ...options } = {}) {
  const files = Object.entries({ "posts/index": source, ...templates }).map(([name, text]) => [
    name.includes(".") ? name : `${name}.html.ets`,
    text,
  ]);
  const views = createViews({ templates: Object.fromEntries(files), ...settings });
  return views.render({ template: "posts/index", ...options }, { assigns });
}

export const failureOf = (rendering: Promise<string>) =>
  rendering.then(
    (html) => Promise.reject(new Error(`Expected an error, but got ${JSON.stringify(html)}`)),
    (error) => error,
  );

export function folderWith(files: Record<string, string | Buffer>) {
  const folder = mkdtempSync(join(tmpdir(), "millrace-views-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Lets every promise that can settle do so. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));
