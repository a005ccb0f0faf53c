export * from "../dates/index.js";
export { timeZoneOptionsForSelect, weekdayOptionsForSelect } from "./calendar-options.js";
export * from "./control-tags.js";
export { formTag } from "./form-element.js";
export * from "./form-helpers.js";
export * from "./input-tags.js";
export { fieldId, fieldName } from "./names.js";
export * from "./object-fields.js";
export {
  groupedOptionsForSelect,
  optionGroupsFromCollectionForSelect,
  optionsForSelect,
  optionsFromCollectionForSelect,
} from "./option-tags.js";
