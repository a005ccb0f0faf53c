export { defineRoutes } from "./define-routes.js";
export { UrlGenerationError } from "./errors.js";
export type { Constraints, ResourceOptions, RouteMapper, RouteOptions, ScopeOptions } from "./mapper-types.js";
export type {
  NamedRoutes,
  RouteHandler,
  RouteHelpers,
  RouteRequest,
  Routes,
  UrlOptions,
  UrlTarget,
  UrlValue,
} from "./types.js";
