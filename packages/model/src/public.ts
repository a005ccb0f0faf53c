export type { ErrorType } from "./error-messages.js";
export { type ErrorDetail, Errors } from "./errors.js";
export type { ModelName, ModelNaming } from "./naming.js";
export { record } from "./records.js";
