import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ArgumentError, assertKnownOptions } from "@millrace/support";
import { FORM_DEFAULTS, type FormSettings } from "../forms/settings.js";
import { DEFAULT_HELPER_SETTINGS, type HelperSettings } from "../helpers/settings.js";
import { ETS, rawHandlers, type TemplateHandler } from "../lookup/handlers.js";
import { builderHandlers } from "../xml/handlers.js";
import type { HelperModule } from "./helper-set.js";
import type { RouteSource } from "./host.js";

interface EngineSettings {
  /** The folders that hold templates. An earlier one wins. */
  paths: readonly string[];
  /** Templates by file name, which win over those in `paths`. */
  templates: Readonly<Record<string, string>>;
  /** Template handlers by extension. */
  handlers: Readonly<Record<string, TemplateHandler>>;
  /** Helpers for every template. */
  helpers: readonly HelperModule[];
  /** Gives templates the route helpers. An app sets this itself. */
  routes: RouteSource | undefined;
  /** When false, each render looks for changed files. True when `NODE_ENV` is `production`. */
  cacheTemplateLoading: boolean;
  /** Wraps each HTML template's output in comments that name its file. */
  annotateRenderedViewWithFilenames: boolean;
  /** The formats to try, in order, for a render that names none. */
  defaultFormats: readonly string[];
  /** Under `admin/posts`, renders a comment with `admin/comments/_comment`. */
  prefixPartialPathWithControllerNamespace: boolean;
}

export interface ViewSettings extends EngineSettings, HelperSettings, FormSettings {}

export interface ViewOptions extends Partial<Omit<ViewSettings, "paths" | "helpers">> {
  paths?: string | URL | readonly (string | URL)[];
  helpers?: HelperModule | readonly HelperModule[];
}

function defaults(): ViewSettings {
  return {
    ...DEFAULT_HELPER_SETTINGS,
    ...FORM_DEFAULTS,
    paths: [],
    templates: {},
    handlers: {},
    helpers: [],
    routes: undefined,
    cacheTemplateLoading: process.env.NODE_ENV === "production",
    annotateRenderedViewWithFilenames: false,
    defaultFormats: ["html", "text", "js", "css", "xml", "json"],
    prefixPartialPathWithControllerNamespace: true,
  };
}

const toPath = (path: string | URL): string => resolve(path instanceof URL ? fileURLToPath(path) : path);

function checkHandlers(handlers: ViewSettings["handlers"]): void {
  for (const [extension, handler] of Object.entries(handlers)) {
    if (extension !== ETS && /^\w+$/.test(extension) && typeof handler?.compile === "function") continue;
    throw new ArgumentError(
      `views.handlers["${extension}"] must be { compile(source) }, under an extension other than "ets" and without its dot.`,
    );
  }
}

export function resolveSettings(options: ViewOptions): ViewSettings {
  const base = defaults();
  assertKnownOptions(options, new Set(Object.keys(base)), "views");
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const settings: ViewSettings = {
    ...base,
    ...given,
    paths: [options.paths ?? []].flat().map(toPath),
    helpers: [options.helpers ?? []].flat(),
    handlers: { ...builderHandlers, ...rawHandlers, ...options.handlers },
  };
  checkHandlers(settings.handlers);
  if (settings.defaultFormats.length === 0)
    throw new ArgumentError('views.defaultFormats is empty. Name a format, such as "html".');
  return settings;
}
