export * from "./duration.js";
export * from "./errors.js";
export * from "./options.js";
export * from "./promises.js";
export * from "./suggestions.js";
export * from "./text-decoding.js";
