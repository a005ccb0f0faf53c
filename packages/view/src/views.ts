import { ArgumentError, assertKnownOptions } from "@millrace/support";
import type { ViewHost } from "./context/host.js";
import type { RenderOptions } from "./context/render-options.js";
import { Engine as GenericEngine } from "./engine/engine.js";
import * as helpers from "./helpers/index.js";
import { turboStreamHelper } from "./helpers/turbo/stream.js";
import { catalogOf } from "./i18n/catalog.js";
import { folderOf } from "./lookup/file-names.js";
import type { ViewCore } from "./rendering/view-core.js";
import { resolveSettings, type ViewOptions, type ViewSettings } from "./settings.js";

type Helpers = typeof helpers & typeof turboStreamHelper;

/** The helpers that every template has. */
export interface BuiltInHelpers extends ViewCore, Helpers {}

declare module "./context/view.js" {
  interface View extends BuiltInHelpers {}
}

/** Finds and renders the templates of one app. */
export type Engine = GenericEngine<ViewSettings>;

/** What `views.render` knows of the page's surroundings. */
export interface RenderContext {
  /** The templates' `this`. */
  assigns?: object;
  /** The folders in which a bare name is sought; `["application"]` and the template's own by default. */
  prefixes?: readonly string[];
  /** The address of the page, for `xUrl` helpers and `isCurrentPage`. */
  url?: string | URL;
  /** The zone in which times are shown; UTC by default. */
  timeZone?: string;
}

/** Templates without an app. */
export interface Views {
  /** Renders a template, a partial or a collection to a string. */
  render(options: RenderOptions, context?: RenderContext): Promise<string>;
}

const CONTEXT_OPTIONS = new Set(["assigns", "prefixes", "url", "timeZone"]);

const engines = new WeakMap<Views, Engine>();

function hostFor(engine: Engine, { url, timeZone }: RenderContext): ViewHost {
  const { routes } = engine.settings;
  if (url === undefined) return { timeZone, routes: routes?.helpersFor({}) };
  if (!URL.canParse(String(url))) throw new ArgumentError('url must be absolute, as in "https://example.com/posts".');
  const { pathname, search, protocol, host } = new URL(url);
  const request = { method: "GET", path: pathname, fullPath: pathname + search, protocol: protocol.slice(0, -1), host };
  return { timeZone, request, routes: routes?.helpersFor(request) };
}

/**
 * Templates without an app. Throws `LocaleFileError` for a broken locale file.
 * @example
 * const views = createViews({ paths: "app/views" });
 * const html = await views.render({ template: "reports/weekly", locals: { week } });
 */
export function createViews(options: ViewOptions = {}): Views {
  const engine = new GenericEngine(resolveSettings(options), [helpers, turboStreamHelper]);
  // A broken locale file must stop the start, and not the first visitor.
  if (engine.settings.localePaths.length > 0) catalogOf(engine.settings);
  const prefixesByFolder = new Map<string, readonly string[]>();
  const defaultPrefixes = ({ template }: RenderOptions): readonly string[] => {
    const isKnown = typeof template === "string" && engine.index.named(template) !== undefined;
    const folder = isKnown ? folderOf(template) : "";
    if (!prefixesByFolder.has(folder))
      prefixesByFolder.set(folder, folder === "" ? ["application", ""] : [folder, "application"]);
    return prefixesByFolder.get(folder)!;
  };
  const views: Views = {
    async render(renderOptions: RenderOptions, context: RenderContext = {}): Promise<string> {
      assertKnownOptions(context, CONTEXT_OPTIONS, "views.render's second argument");
      const { assigns, prefixes = defaultPrefixes(renderOptions) } = context;
      return engine.page(renderOptions, { assigns, prefixes, host: hostFor(engine, context) }).buffer();
    },
  };
  engines.set(views, engine);
  return views;
}

export function engineOf(views: Views): Engine {
  return engines.get(views)!;
}
