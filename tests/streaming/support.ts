import { Controller } from "millrace";
import { startApp, type TestAppOptions } from "../support/app.js";
import { openStream, type RequestOptions, request } from "../support/http.js";

export const LAYOUT = "<!doctype html><html><head><title>T</title></head><body><%= yield %></body></html>";
export const HEAD = LAYOUT.slice(0, LAYOUT.indexOf("<%"));
export const FOOT = "</body></html>";

interface Page extends Omit<TestAppOptions, "routes"> {
  /** `pages/show`. */
  view?: string;
  layout?: string;
  /** Partials of `pages/`, by name. */
  partials?: Record<string, string>;
  /** Become the controller's fields. */
  fields?: object;
  macros?: (controllerClass: typeof Controller) => void;
  action?: (controller: any) => unknown;
  /** Answers POST /. */
  create?: (controller: any) => unknown;
}

/** Serves one streamed page at `/`. */
export async function servePage(page: Page) {
  const { view = "", layout = LAYOUT, partials = {}, fields, macros, action, create, ...options } = page;
  const errors: Error[] = [];
  class ApplicationController extends Controller {}
  class PagesController extends ApplicationController {
    static {
      this.stream();
      this.onStreamingError((_, error) => errors.push(error));
      macros?.(this);
    }

    show() {
      Object.assign(this, fields);
      return action?.(this);
    }

    create() {
      return create?.(this);
    }
  }
  const app = await startApp({
    ...options,
    routes: (r) => {
      r.root(PagesController, "show");
      r.post("/", PagesController, "create");
    },
    templates: {
      "layouts/application.html.ets": layout,
      "pages/show.html.ets": view,
      ...Object.fromEntries(Object.entries(partials).map(([name, source]) => [`pages/_${name}.html.ets`, source])),
      ...options.templates,
    },
  });
  return {
    ...app,
    /** What `onStreamingError` was given. */
    errors,
    open: (options?: RequestOptions, query = "") => openStream(`${app.url}/${query}`, options),
    get: (options?: RequestOptions, query = "") => request(`${app.url}/${query}`, options),
  };
}
