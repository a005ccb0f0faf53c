export * as formHelpers from "./helpers.js";
export { FORM_DEFAULTS, FORM_SETTING_NAMES, type FormSettings } from "./settings.js";
