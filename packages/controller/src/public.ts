export type { Renderers, TextOutput } from "./answers/options.js";
export type { FormatCollector, VariantCollector } from "./answers/respond-to.js";
export type { Next } from "./chain/callbacks.js";
export { Controller, type ControllerClass } from "./controller.js";
export type * from "./controller-types.js";
export type { DetachedRenderContext } from "./detached.js";
export {
  ActionNotFoundError,
  DoubleRenderError,
  MissingFileError,
  StreamDeadlineError,
  UnknownFormatError,
  UnsafeRedirectError,
} from "./errors.js";
export type { BrowserVersions } from "./features/allow-browser.js";
export { secureCompare } from "./features/authentication.js";
export type { DownloadStream, SendDataOptions, SendFileOptions } from "./features/downloads.js";
export type { FreshnessOptions } from "./features/freshness.js";
export type { FlashTypes, RedirectOptions } from "./features/redirects.js";
export type { WrapParametersOptions } from "./features/wrap-parameters.js";
