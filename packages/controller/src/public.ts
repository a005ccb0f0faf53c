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
export { secureCompare } from "./features/authentication.js";
export type { SendDataOptions, SendFileOptions } from "./features/downloads.js";
export type { FreshnessOptions } from "./features/freshness.js";
export type { FlashTypes, RedirectOptions } from "./features/redirects.js";
