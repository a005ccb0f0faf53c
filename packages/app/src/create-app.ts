import type { IncomingMessage, ServerResponse } from "node:http";
import type { CacheStore } from "@millrace/caching";
import {
  type DetachedCaches,
  type DetachedRenderContext,
  detachedCaches,
  type RenderOptions,
  renderDetached,
} from "@millrace/controller";
import type { RouteHelpers } from "@millrace/router";
import type { MessageVerifier } from "@millrace/session";
import type { Logger } from "pino";
import type { Env } from "./config/env.js";
import { flushLogger } from "./logging/create-logger.js";
import type { AppOptions } from "./options.js";
import { type AppParts, createParts } from "./parts.js";
import "./pipeline/localization.js";
import { handle } from "./pipeline/pipeline.js";
import { type ListenOptions, listen, type RunningServer } from "./server/listen.js";
import { watchRejections } from "./server/rejections.js";

/** An application, as `createApp` gives it. */
export interface App extends DetachedCaches {
  /** `"development"`, `"test"` or `"production"`. */
  readonly env: Env;
  /** The folder that holds `app/` and `public/`. */
  readonly root: string;
  /** The app's pino logger. */
  readonly logger: Logger;
  /** The app's cache, which its controllers share. */
  readonly cacheStore: CacheStore;
  /** The URL helpers, for use outside a request. A full URL needs a `host`, here or in `defaultUrlOptions`. */
  readonly routes: RouteHelpers;
  /** A `node:http` listener. Given `next`, as under Express, it passes on the requests that no route takes. */
  readonly handler: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
  /** Starts the services and a server, and resolves once that accepts connections. */
  listen(options?: ListenOptions): Promise<RunningServer>;
  /** Renders outside a request, for mail and jobs. */
  render(options: RenderOptions | string, context?: DetachedRenderContext): Promise<string>;
  /** Signs tokens with the app's secret. Tokens of one name mean nothing under another. */
  messageVerifier(name: string): MessageVerifier;
  /** Closes the app's servers, lets its jobs finish, closes its services and stores, and flushes the log. */
  close(): Promise<void>;
}

/** Registered, so that the command line finds an app's parts even if it loaded another copy of this module. */
const PARTS: unique symbol = Symbol.for("millrace.parts");

export function partsOf(app: unknown): AppParts | undefined {
  return (app as { [PARTS]?: AppParts } | null | undefined)?.[PARTS];
}

/**
 * Makes an app from its routes and settings, and refuses any setting or macro that it cannot use.
 *
 * @example
 * const app = createApp({ root: new URL("..", import.meta.url), routes });
 * const { url } = await app.listen({ port: 3000 });
 */
export function createApp(options: AppOptions): App {
  const parts = createParts(options);
  const { env, root, logger, environment, services } = parts;
  const servers = new Set<RunningServer>();
  let stopWatching: (() => void) | undefined;

  const app: App = {
    ...detachedCaches(environment),
    env,
    root,
    logger,
    cacheStore: environment.caching.store,
    routes: environment.routes.helpersFor({ defaults: environment.defaultUrlOptions }),
    handler(request, response, next) {
      stopWatching ??= watchRejections();
      handle(parts, request, response, next);
    },
    async listen(listenOptions = {}) {
      await services.start();
      const running = await listen((request, response) => void handle(parts, request, response), listenOptions, parts);
      const close = (): Promise<void> => {
        const closing = running.close();
        services.stop();
        return closing;
      };
      const server = { url: running.url, close };
      servers.add(server);
      return server;
    },
    render: (renderOptions, context) => renderDetached(environment, renderOptions, context),
    messageVerifier: (name) => environment.sessions.verifier(name),
    async close() {
      services.stop();
      await Promise.all([...servers].map((server) => server.close()));
      servers.clear();
      // Those of a server that the app is mounted in.
      for (const end of environment.http.eventStreams) end();
      await services.drain();
      stopWatching?.();
      stopWatching = undefined;
      await Promise.all([services.close(), environment.sessions.close(), environment.caching.close()]);
      await flushLogger(logger);
    },
  };
  return Object.defineProperty(app, PARTS, { value: parts });
}
