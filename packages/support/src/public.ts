export type { Duration } from "./duration.js";
export { ArgumentError, MillraceError } from "./errors.js";
