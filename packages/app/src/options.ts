import type { CachingOptions } from "@millrace/caching";
import { CONTROLLER_OPTIONS, type ControllerOptions } from "@millrace/controller";
import type { HttpOptions, Status } from "@millrace/http";
import type { Routes } from "@millrace/router";
import type { SessionsOptions } from "@millrace/session";
import type { ViewOptions } from "@millrace/view";
import type { Logger, LoggerOptions } from "pino";
import type { Env } from "./config/env.js";
import type { FilterParameters } from "./logging/parameter-filter.js";
import type { ErrorReporter } from "./logging/reporter.js";
import type { Middleware } from "./pipeline/middleware.js";
import type { ForceSslOptions } from "./pipeline/ssl.js";
import type { TimeoutOptions } from "./server/timeouts.js";
import type { Service } from "./services/service.js";
import type { AssetOptions } from "./static/assets.js";

/** The settings of `createApp`. Only `routes` is required. */
export interface AppOptions
  extends ControllerOptions,
    Omit<HttpOptions, "defaultHeaders" | "reportError">,
    Pick<SessionsOptions, "secret" | "session" | "cookies" | "forgeryProtection"> {
  /** The result of `defineRoutes`. */
  routes: Routes;
  /** The folder that holds `app/` and `public/`. Default: the working directory. */
  root?: string | URL | undefined;
  /** Default: `NODE_ENV`, or else `"development"`. */
  env?: Env | undefined;
  /** Options for pino, a pino logger, or `false` for no log. */
  logger?: LoggerOptions | Logger | false | undefined;
  /** More names or patterns of parameters to hide from logs and error pages. */
  filterParameters?: FilterParameters | undefined;
  /** Is given each server error once, for a service such as Sentry. */
  reportError?: ErrorReporter | undefined;
  /** Statuses for other libraries' errors, by the name of the class. */
  errorStatuses?: Readonly<Record<string, Status>> | undefined;
  /** The settings of templates, helpers and translations. */
  views?: Omit<ViewOptions, "routes"> | undefined;
  /** The packages and imports that the browser is offered. */
  assets?: AssetOptions | undefined;
  /** The cache's store, and whether fragments, actions and pages use it. */
  caching?: CachingOptions | undefined;
  /** Connect-style functions, which run in order before static files and routes. */
  middleware?: readonly Middleware[] | undefined;
  /** The names that the app answers to. A leading dot allows subdomains. Default: any, but only local ones in development. */
  hosts?: readonly (string | RegExp)[] | undefined;
  /** Redirects to HTTPS, sends Strict-Transport-Security, and marks every cookie Secure. Default `false`. */
  forceSsl?: boolean | ForceSslOptions | undefined;
  /** Changes Rails' security headers, or adds to them. `false` drops one. */
  defaultHeaders?: Readonly<Record<string, string | false>> | undefined;
  /** The path that tells a load balancer that the app is up. Default `"/up"`. */
  healthCheck?: string | false | undefined;
  /** How long the server waits for clients, and for open responses when it closes. */
  timeouts?: TimeoutOptions | undefined;
  /** The database, storage, mail, jobs and live updates that the app uses. They close with it. */
  services?: readonly Service[] | undefined;
}

export const APP_OPTIONS: readonly (keyof AppOptions)[] = [
  ...CONTROLLER_OPTIONS,
  ...(["limits", "trustProxy", "mimeTypes", "compression", "tldLength", "uploadDirectory"] as const),
  ...(["secret", "session", "cookies", "forgeryProtection"] as const),
  ...(["routes", "root", "env", "logger", "filterParameters", "reportError", "errorStatuses", "views"] as const),
  ...(["assets", "caching", "middleware", "hosts", "forceSsl", "defaultHeaders", "healthCheck", "timeouts"] as const),
  "services",
];
