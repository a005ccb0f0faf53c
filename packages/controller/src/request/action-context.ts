import type { Request, Response } from "@millrace/http";
import type { PathParams, RouteHelpers, UrlOptions } from "@millrace/router";
import type { SessionState } from "@millrace/session";
import { ArgumentError, isThenable, type MaybePromise } from "@millrace/support";
import type { Logger } from "pino";
import type { ActionDefinition, ControllerDefinition } from "../definition/definition.js";
import type { ControllerEnvironment, RoutedRequest } from "./environment.js";
import type { RequestHooks } from "./hooks.js";
import { Secrets } from "./secrets.js";
import { WatchedPromise } from "./watched-promise.js";

/** What an action or a callback chose to answer with. */
export interface Answer {
  /** A streamed answer sends itself. Any other leaves its body in the response, for after actions to see. */
  readonly isStreamed: boolean;
  readonly isTemplate?: boolean;
  /** The work that is left for when the action or callback has returned. */
  readonly produce?: () => MaybePromise<void>;
}

let awaitingController: ActionContext | undefined;

/** Hands a controller its context before any subclass's fields are made, so that those may use the request. */
export function takeContext(controller: object): ActionContext {
  const context = awaitingController;
  if (context === undefined) {
    throw new ArgumentError(
      `${controller.constructor.name} cannot be made with new: the app makes one for each request. ` +
        "To render outside a request, use app.render.",
    );
  }
  awaitingController = undefined;
  context.controller = context.routed.controller = controller;
  return context;
}

/** One request to one action, as the framework sees it. It holds values; a feature keeps its state in its hooks. */
export class ActionContext {
  readonly environment: ControllerEnvironment;
  readonly routed: RoutedRequest;
  readonly request: Request;
  readonly response: Response;
  readonly definition: ControllerDefinition;
  readonly actionDefinition: ActionDefinition;
  readonly sessionState: SessionState;
  controller!: object;
  locale: string;
  timeZone: string;
  /** The format that `respondTo` chose. */
  chosenFormat: string | undefined = undefined;
  answer: Answer | undefined = undefined;
  #hooks: readonly RequestHooks[];
  #routes: RouteHelpers | undefined = undefined;
  #secrets: Secrets | undefined = undefined;
  #unfinished: WatchedPromise<unknown>[] | undefined = undefined;

  constructor(environment: ControllerEnvironment, routed: RoutedRequest, action: ActionDefinition) {
    this.environment = environment;
    this.routed = routed;
    this.request = routed.request;
    this.response = routed.response;
    this.definition = action.controller;
    this.actionDefinition = action;
    this.sessionState = environment.sessions.stateFor(routed.response);
    this.locale = environment.engine.settings.defaultLocale;
    this.timeZone = environment.timeZone;
    this.#hooks = environment.hooks;
  }

  get action(): string {
    return this.actionDefinition.name;
  }

  get logger(): Logger {
    return this.routed.logger;
  }

  get isPerformed(): boolean {
    return this.answer !== undefined;
  }

  get hooks(): readonly RequestHooks[] {
    return this.#hooks;
  }

  get secrets(): Secrets {
    this.#secrets ??= new Secrets();
    return this.#secrets;
  }

  /** Has `hooks` called at this request's later moments. */
  join(hooks: RequestHooks): void {
    this.#hooks = [hooks, ...this.#hooks];
  }

  /** The hooks of this class that have joined, which is how a feature finds its own state again. */
  joined<Hooks extends object>(kind: abstract new (...args: never[]) => Hooks): Hooks | undefined {
    return this.#hooks.find((hooks) => hooks instanceof kind) as Hooks | undefined;
  }

  get routes(): RouteHelpers {
    this.#routes ??= this.environment.routes.helpersFor({
      protocol: this.request.protocol,
      host: this.request.hostWithPort,
      defaults: this.#urlDefaults(),
      current: {
        controller: this.definition.path,
        action: this.action,
        params: this.request.pathParameters as PathParams,
      },
    });
    return this.#routes;
  }

  makeController(): void {
    awaitingController = this;
    try {
      Reflect.construct(this.definition.lineage[0]!, []);
    } finally {
      awaitingController = undefined;
    }
  }

  /** For when something that `defaultUrlOptions` may read has changed. */
  forgetRoutes(): void {
    this.#routes = undefined;
  }

  /** Holds the chain until `work` is done, whether or not the app awaits the result. */
  waitFor<T>(work: PromiseLike<T>): Promise<T> {
    const watched = WatchedPromise.of(work);
    this.#unfinished ??= [];
    this.#unfinished.push(watched);
    return watched;
  }

  /** What to wait for after the app's code gave `result`, if anything. */
  completionOf(result: unknown): Promise<void> | undefined {
    if (isThenable(result)) return Promise.resolve(result).then(() => this.completionOf(undefined));
    const next = this.#unfinished?.shift();
    return next && this.completionOf(next.join());
  }

  #urlDefaults(): UrlOptions | undefined {
    const ofApp = this.environment.defaultUrlOptions;
    const own = (this.controller as { defaultUrlOptions(): UrlOptions | undefined }).defaultUrlOptions();
    const { basePath } = this.request;
    if (own === undefined && basePath === "") return ofApp;
    return { ...(basePath !== "" && { scriptName: basePath }), ...ofApp, ...own };
  }
}
