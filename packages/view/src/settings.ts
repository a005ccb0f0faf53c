import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { ArgumentError, assertKnownOptions } from "@millrace/support";
import type { EngineSettings } from "./engine/engine.js";
import type { HelperModule } from "./engine/helper-set.js";
import { ASSET_DEFAULTS, type AssetSettings } from "./helpers/assets/settings.js";
import { FORM_DEFAULTS, type FormSettings } from "./helpers/forms/settings.js";
import type { SanitizeSettings } from "./helpers/sanitize/sanitize.js";
import { builderHandlers } from "./helpers/xml/handlers.js";
import type { TranslationSettings } from "./i18n/types.js";
import { ETS, rawHandlers } from "./lookup/handlers.js";

export interface ViewSettings
  extends EngineSettings,
    TranslationSettings,
    AssetSettings,
    SanitizeSettings,
    FormSettings {}

/** The options of `createViews`, and of an app's `views`. */
export interface ViewOptions extends Partial<Omit<ViewSettings, "paths" | "helpers">> {
  /** The folders that hold templates. An earlier one wins. */
  paths?: string | URL | readonly (string | URL)[];
  /** Modules or objects whose functions become bare names in every template. */
  helpers?: HelperModule | readonly HelperModule[];
}

function defaults(): ViewSettings {
  return {
    ...ASSET_DEFAULTS,
    sanitizedAllowedTags: undefined,
    sanitizedAllowedAttributes: undefined,
    localePaths: [],
    translations: {},
    defaultLocale: "en",
    localeFallbacks: true,
    raiseOnMissingTranslations: false,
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
