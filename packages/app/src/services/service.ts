import type { Controller, ControllerEnvironment } from "@millrace/controller";
import type { Request, Response } from "@millrace/http";
import type { MaybePromise } from "@millrace/support";
import type { HelperModule } from "@millrace/view";
import type { Logger } from "pino";
import { ConfigurationError } from "../config/checks.js";
import type { Env } from "../config/env.js";

/** A database, storage, mail, jobs or live updates, as `createApp` takes them in `services`. */
export interface Service {
  /** Which kind it is. An app has one of each kind at most. */
  readonly serviceName: string;
}

export interface RunningRequest {
  readonly request: Request;
  readonly logger: Logger;
  readonly controller: Controller | undefined;
}

/** What an app lends its services. */
export interface ServiceHost {
  readonly env: Env;
  readonly root: string;
  /** Holds the code that is running: `root`, or the build folder. */
  readonly codeRoot: string;
  readonly logger: Logger;
  readonly environment: ControllerEnvironment;
  /** Logs the failure of work that no request waits for, and gives it to the app's reporter. */
  reportError(error: Error, message: string, fields?: object): void;
  /** The request on whose behalf the calling code runs, if there is one. */
  currentRequest(): RunningRequest | undefined;
  /** The app's service of this kind. It answers only once all are attached. */
  serviceNamed(name: string): Service | undefined;
}

/** The moments at which a service joins the app. */
export interface ServiceHooks {
  /** Answers `/millrace/<serviceName><rest>`, after the middleware. It gives `false` for a path that it does not know. */
  serve?(request: Request, response: Response, rest: string): MaybePromise<boolean>;
  /** Every service is now attached. */
  link?(): void;
  /** More fields for a request's log line. */
  logFields?(request: Request): object | undefined;
  /** The app is about to listen. */
  start?(): MaybePromise<void>;
  /** A server has begun to close, so a response that never ends by itself must end now. */
  stop?(): void;
  /** The servers have closed. Every service is still usable until all have drained. */
  drain?(): Promise<void>;
  close?(): Promise<void>;
}

export interface ServiceDefinition {
  /** For every template. An app's own helper of the same name wins. */
  readonly helpers?: HelperModule;
  attach(host: ServiceHost): ServiceHooks;
}

/** Registered, because the command line may have loaded another copy of this module. */
const DEFINITION: unique symbol = Symbol.for("millrace.service");

/** Makes `facade`, which users see, acceptable to `createApp`. */
export function defineService<Facade extends object>(
  serviceName: string,
  facade: Facade,
  definition: ServiceDefinition,
): Facade & Service {
  const members = { serviceName: { value: serviceName }, [DEFINITION]: { value: definition } };
  return Object.defineProperties(facade, members) as Facade & Service;
}

export function definitionOf(service: unknown): ServiceDefinition | undefined {
  return (service as { [DEFINITION]?: ServiceDefinition } | null | undefined)?.[DEFINITION];
}

/** Where a service answers, below the app's base path. */
export const SERVICE_PREFIX = "/millrace/";

/** The error for a service that is used before `createApp` has been given it. */
export function notAttached(serviceName: string): ConfigurationError {
  return new ConfigurationError(
    `The ${serviceName} service belongs to no app yet. List it in createApp({ services: [${serviceName}] }), ` +
      "and import config/app.js before using it in a script or a test.",
  );
}
