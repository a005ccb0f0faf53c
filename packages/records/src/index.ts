export * from "./public.js";
export { partOf } from "./storing/parts.js";
export { readRow, save, touch } from "./storing/persistence.js";
export { fieldsOf, type Part, type StoredModel, sourceFor, stateOf } from "./storing/state.js";
