export { ClassIndex } from "./class-index.js";
export { registerJob } from "./jobs.js";
export * from "./public.js";
