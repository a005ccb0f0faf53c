export * from "./public.js";
export { Sessions, type SessionsOptions } from "./sessions.js";
export type { Visitor } from "./visitor.js";
