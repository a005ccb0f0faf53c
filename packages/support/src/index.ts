export * from "./after-commit.js";
export * from "./duration.js";
export * from "./errors.js";
export * from "./optional-library.js";
export * from "./options.js";
export * from "./promises.js";
export * from "./suggestions.js";
export * from "./text-decoding.js";
