export * as formHelpers from "./helpers.js";
export { FORM_DEFAULTS, type FormSettings } from "./settings.js";
