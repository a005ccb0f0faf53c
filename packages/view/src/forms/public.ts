export type { DateParts } from "../dates/date-parts.js";
export type { DateSelectOptions, SelectDateOptions } from "../dates/select-options.js";
export { FormBuilder } from "./builder.js";
export type { FieldsOptions, FormBuilderClass, FormForOptions, FormWithOptions } from "./builder-types.js";
export type { Choices } from "./option-tags.js";
export type { SelectOptions } from "./select-fields.js";
export type { InvalidField } from "./settings.js";
export type { FieldName, FieldOptions, TextFieldOptions } from "./types.js";
