import { defineRoutes } from "millrace";
import { createViews } from "millrace/view";

const routes = defineRoutes((r) => r.resources("boats", class BoatsController {}));

/** Renders `source` as boats/show, for https://harbour.test/boats?page=2. */
export function show(source: string, { locals = {}, templates = {}, locale = undefined as any, ...settings } = {}) {
  const views = createViews({ routes, templates: { "boats/show.html.ets": source, ...templates }, ...settings });
  return views.render({ template: "boats/show", locals, locale }, { url: "https://harbour.test/boats?page=2" });
}

/** What one expression prints. */
export const print = async (code: string, options?: object) => show(`<%= ${code} %>`, options);
