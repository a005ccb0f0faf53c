import { createViews } from "millrace/view";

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

/** Lets every promise that can settle do so. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));
