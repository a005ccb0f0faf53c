export * from "./public.js";
export type { SessionState } from "./session-state.js";
export { Sessions, type SessionsOptions } from "./sessions.js";
