import { join } from "node:path";
import { Caching } from "@millrace/caching";
import { type ControllerEnvironment, createEnvironment, prepareControllers } from "@millrace/controller";
import { httpSettings, statusCodeOf } from "@millrace/http";
import { Sessions } from "@millrace/session";
import type { Logger } from "pino";
import { assertList, assertSetting, assertSettings } from "./config/checks.js";
import { resolveDefaultHeaders } from "./config/default-headers.js";
import { type Env, resolveEnv } from "./config/env.js";
import { resolveRoots } from "./config/root.js";
import { PublicPages } from "./error-pages/public-pages.js";
import { createLogger } from "./logging/create-logger.js";
import { ParameterFilter } from "./logging/parameter-filter.js";
import { type ErrorContext, errorFields, guardReporter } from "./logging/reporter.js";
import { withoutValues } from "./logging/safe-errors.js";
import { APP_OPTIONS, type AppOptions } from "./options.js";
import { compileHosts, type HostTest } from "./pipeline/hosts.js";
import type { Middleware } from "./pipeline/middleware.js";
import { compileSsl, type SslGuard } from "./pipeline/ssl.js";
import { currentPromiseOwner } from "./server/rejections.js";
import { resolveTimeouts, type Timeouts } from "./server/timeouts.js";
import type { ServiceHost } from "./services/service.js";
import { Services } from "./services/services.js";
import { Assets } from "./static/assets.js";
import { PublicFolder } from "./static/public-folder.js";
import { createEngine } from "./views.js";

/** An app's options, checked and made ready for requests. */
export interface AppParts {
  readonly root: string;
  readonly env: Env;
  readonly logger: Logger;
  readonly filter: ParameterFilter;
  readonly environment: ControllerEnvironment;
  readonly assets: Assets;
  readonly publicFolder: PublicFolder;
  readonly errorPages: PublicPages;
  readonly errorStatuses: ReadonlyMap<string, number>;
  readonly middleware: readonly Middleware[];
  readonly allowsHost: HostTest | undefined;
  readonly guardSsl: SslGuard | undefined;
  readonly healthCheck: string | false;
  readonly timeouts: Timeouts;
  readonly services: Services;
  report(error: Error, context: ErrorContext): void;
}

function checkOptions(options: AppOptions): void {
  assertSettings(options, "createApp", APP_OPTIONS);
  const { routes, middleware = [], healthCheck = false } = options;
  assertSetting(typeof routes?.recognize === "function", "routes", "the result of defineRoutes", routes);
  assertList(middleware, "middleware", "a function", (item) => typeof item === "function");
  assertList(
    middleware,
    "middleware",
    "a function of three arguments (errors go to reportError)",
    (item) => (item as Middleware).length < 4,
  );
  const isPath = typeof healthCheck === "string" && healthCheck.startsWith("/");
  assertSetting(healthCheck === false || isPath, "healthCheck", 'a path such as "/up", or false', healthCheck);
}

export function createParts(options: AppOptions): AppParts {
  checkOptions(options);
  const { routes, secret, session, cookies, forgeryProtection } = options;
  const env = resolveEnv(options.env);
  const { root, codeRoot } = resolveRoots(options.root);
  const logger = createLogger(options.logger, env);
  const report = guardReporter(options.reportError, logger);
  const reportError = (error: Error, message = "Work that outlasted its request failed", fields?: object): void => {
    logger.error({ ...fields, ...errorFields(error) }, message);
    report(error, { source: "background" });
  };
  const services = new Services(options.services);
  const assets = new Assets(options.assets, root, env, services.named("live") !== undefined);
  const environment = createEnvironment(
    {
      env,
      root,
      routes,
      logger,
      http: httpSettings({ ...options, defaultHeaders: resolveDefaultHeaders(options.defaultHeaders), reportError }),
      engine: createEngine(options, root, env, assets, services.helpers),
      sessions: new Sessions({
        secret,
        env,
        root,
        session,
        cookies,
        forgeryProtection,
        warn: (message) => logger.warn(message),
      }),
      caching: new Caching(options.caching ?? {}, {
        env,
        root,
        logger: { warn: (fields, message) => logger.warn(...withoutValues(fields, message)) },
      }),
    },
    options,
  );
  prepareControllers(environment);
  services.attach({
    env,
    root,
    codeRoot,
    logger,
    environment,
    reportError,
    currentRequest: currentPromiseOwner as ServiceHost["currentRequest"],
    serviceNamed: (name) => services.named(name),
  });
  return {
    services,
    root,
    env,
    logger,
    report,
    environment,
    assets,
    filter: new ParameterFilter(options.filterParameters),
    publicFolder: new PublicFolder(join(root, "public"), env === "production"),
    errorPages: new PublicPages(join(root, "public"), logger),
    errorStatuses: new Map(
      Object.entries(options.errorStatuses ?? {}).map(([name, status]) => [name, statusCodeOf(status)]),
    ),
    middleware: [...(options.middleware ?? [])],
    allowsHost: compileHosts(options.hosts, env),
    guardSsl: compileSsl(options.forceSsl),
    healthCheck: options.healthCheck ?? "/up",
    timeouts: resolveTimeouts(options.timeouts),
  };
}
