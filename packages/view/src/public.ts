export type { ViewOptions } from "./engine/settings.js";
export type { View } from "./engine/view.js";
export {
  MissingTemplate,
  SlotSentError,
  StrictLocalsError,
  TemplateError,
  type TemplateLocation,
  TemplateSyntaxError,
} from "./errors.js";
export * from "./forms/public.js";
export * from "./helpers/public.js";
export type { TemplateFunction, TemplateHandler, TemplateSource } from "./lookup/handlers.js";
export {
  type Block,
  h,
  html,
  isMarkup,
  type Markup,
  type Printable,
  raw,
  safeJoin,
  UnfinishedMarkupError,
} from "./markup/index.js";
export type { FlushTrace, RenderTrace } from "./rendering/diagnostics.js";
export type { Iteration, Locals, Renderable, RenderOptions as ViewRenderOptions } from "./rendering/options.js";
export { createViews, type RenderContext, type Views } from "./views.js";
