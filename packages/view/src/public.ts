export type { Iteration, Locals, Renderable, RenderOptions as ViewRenderOptions } from "./context/render-options.js";
export type { View } from "./context/view.js";
export {
  MissingTemplate,
  SlotSentError,
  StrictLocalsError,
  TemplateError,
  type TemplateLocation,
  TemplateSyntaxError,
} from "./errors.js";
export type { AssetHost, AssetType, ImportMap } from "./helpers/assets/settings.js";
export type { DateParts } from "./helpers/dates/date-parts.js";
export { FormBuilder } from "./helpers/forms/builder.js";
export type { FormBuilderClass } from "./helpers/forms/builder-options.js";
export type { FieldsOptions, FormForOptions, FormWithOptions } from "./helpers/forms/builder-types.js";
export type { DateSelectOptions, SelectDateOptions } from "./helpers/forms/date-select-options.js";
export type { Choices } from "./helpers/forms/option-tags.js";
export type { SelectOptions } from "./helpers/forms/select-fields.js";
export type { InvalidField } from "./helpers/forms/settings.js";
export type { FieldName, FieldOptions, TextFieldOptions } from "./helpers/forms/types.js";
export type { ButtonOptions } from "./helpers/links/button-to.js";
export type { LinkOptions } from "./helpers/links/links.js";
export { InvalidNumberError } from "./helpers/numbers/number-format.js";
export { HtmlTooComplexError } from "./helpers/sanitize/fragment.js";
export type { HtmlAttributes } from "./helpers/tags/attributes.js";
export type { PageUpdate } from "./helpers/turbo/page-update.js";
export type { TurboStreams } from "./helpers/turbo/stream.js";
export type { XmlAttributes, XmlBuilder } from "./helpers/xml/types.js";
export { LocaleFileError, MissingTranslationError, TranslationError } from "./i18n/errors.js";
export type { LocalizeOptions, TranslateOptions, Translation, TranslationTree } from "./i18n/types.js";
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
export type { ViewOptions } from "./settings.js";
export { type BuiltInHelpers, createViews, type RenderContext, type Views } from "./views.js";
