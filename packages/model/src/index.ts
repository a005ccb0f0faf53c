export { errorsOf } from "./errors.js";
export { acceptsNestedAttributes, valueBeforeTypeCast } from "./form-values.js";
export { camelize, dasherize, humanize, pluralize, singularize, titleize, underscore } from "./inflection.js";
export { buildModelName, modelNameOf } from "./naming.js";
export * from "./public.js";
export { cacheKeyOf, isPersisted, isRecord, keyOf, partialPathOf, toParam } from "./records.js";
export { addLocalizationSource, humanAttributeName, humanModelName, type Translator } from "./translation.js";
