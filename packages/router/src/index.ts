export { controllerPathOf } from "./controller-path.js";
export * from "./public.js";
export type * from "./types.js";
