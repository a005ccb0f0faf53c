export type { AttributeDeclaration, AttributeValues } from "./attributes.js";
export type { Attachment } from "./casting.js";
export type { ErrorType } from "./error-messages.js";
export { type ErrorDetail, Errors } from "./errors.js";
export { Model, type ModelWith } from "./model.js";
export type { ModelName, ModelNaming } from "./naming.js";
export { record } from "./records.js";
