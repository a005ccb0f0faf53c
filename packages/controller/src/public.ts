export type { CachesActionOptions } from "./caching/actions.js";
export type { CachesPageOptions } from "./caching/pages.js";
export type { AroundCallback, Callback, CallbackOptions, Next } from "./chain/callbacks.js";
export type { FilterOptions } from "./chain/filters.js";
export { Controller, type ControllerClass } from "./controller.js";
export type { DetachedRenderContext } from "./detached.js";
export type { ActionTrace } from "./dispatch.js";
export type { SendDataOptions, SendFileOptions } from "./downloads.js";
export type { Renderer } from "./environment.js";
export {
  ActionNotFoundError,
  DoubleRenderError,
  MissingFileError,
  StreamDeadlineError,
  UnknownFormatError,
  UnsafeRedirectError,
} from "./errors.js";
export type { FreshnessOptions } from "./http-caching/freshness.js";
export type { FlashTypes, RedirectOptions } from "./redirects.js";
export type { Renderers, RenderOptions, TextOutput } from "./rendering/options.js";
export type { FormatCollector, VariantCollector } from "./rendering/respond-to.js";
export type { ControllerView } from "./rendering/view-helpers.js";
export { secureCompare } from "./security/authentication.js";
export type { ContentSecurityPolicy } from "./security/content-security-policy.js";
export type { StreamingOptions } from "./streaming/settings.js";
