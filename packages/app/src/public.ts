export { ConfigurationError } from "./config/checks.js";
export { type App, createApp } from "./create-app.js";
export { loadEnvFiles } from "./env-file.js";
export type { ErrorContext, ErrorReporter } from "./logging/reporter.js";
export type { AppOptions } from "./options.js";
export type { Middleware } from "./pipeline/middleware.js";
export type { RequestTrace } from "./pipeline/pipeline.js";
export { RoutingError } from "./pipeline/routing-error.js";
export type { ListenOptions, RunningServer } from "./server/listen.js";
