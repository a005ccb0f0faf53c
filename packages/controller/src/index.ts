export { exchangeOf } from "./controller.js";
export { renderDetached } from "./detached.js";
export { dispatch } from "./dispatch.js";
export {
  type AppParts,
  CONTROLLER_OPTIONS,
  type ControllerEnvironment,
  type ControllerOptions,
  createEnvironment,
  type RequestContext,
} from "./environment.js";
export type { Exchange } from "./exchange.js";
export { planFor, prepareController } from "./plan.js";
export * from "./public.js";
