import type { LayoutChoices } from "@millrace/caching";
import type { Request, Response } from "@millrace/http";
import type { PathParams, RouteHelpers, UrlOptions } from "@millrace/router";
import type { Visitor } from "@millrace/session";
import { ArgumentError, isThenable, type MaybePromise } from "@millrace/support";
import type { Page } from "@millrace/view";
import type { Renewal } from "./caching/renewal.js";
import type { Controller } from "./controller.js";
import type { ControllerEnvironment, Logger, RequestContext } from "./environment.js";
import type { ActionPlan, ControllerPlan } from "./plan.js";
import { WatchedPromise } from "./promises/watched-promise.js";
import type { Answer } from "./rendering/answers.js";
import { makeNonce, type Policy } from "./security/content-security-policy.js";

const NO_SECRETS: readonly string[] = [];

let awaitingController: Exchange | undefined;

/** Hands a controller its exchange before any subclass's fields are made, so that those may use the request. */
export function takeExchange(controller: Controller): Exchange {
  const exchange = awaitingController;
  if (exchange === undefined) {
    throw new ArgumentError(
      `${controller.constructor.name} cannot be made with new: the app makes one for each request. ` +
        "To render outside a request, use app.render.",
    );
  }
  awaitingController = undefined;
  exchange.controller = exchange.context.controller = controller;
  return exchange;
}

/** The framework's state for one request to one action. */
export class Exchange {
  readonly environment: ControllerEnvironment;
  readonly context: RequestContext;
  readonly request: Request;
  readonly response: Response;
  readonly plan: ControllerPlan;
  readonly actionPlan: ActionPlan;
  readonly visitor: Visitor;
  controller!: Controller;
  locale: string;
  timeZone: string;
  policy: Policy | undefined;
  /** The format that `respondTo` chose. */
  chosenFormat: string | undefined = undefined;
  isPerformed = false;
  /** What was recorded as the answer, until it is produced. */
  pendingAnswer: Answer | undefined = undefined;
  /** Whether the answer sends itself, leaving nothing to send when the chain ends. */
  isSent = false;
  /** Sees the page of the answer, found but not yet rendered. */
  onPage: ((page: Page, choices: LayoutChoices) => void) | undefined = undefined;
  /** Set when this request only replaces a stale cache entry. */
  renewal: Renewal | undefined = undefined;
  hasStreamingError = false;
  /** The forgery tokens and nonces that templates have been given. */
  filledSecrets: string[] | undefined = undefined;
  /** Those that the app holds as plain text, which no cache could replace. */
  exposedSecrets: readonly string[] = NO_SECRETS;
  /** Is called when the action has returned, ahead of its rendering and any after action. */
  onActionEnd: (() => void) | undefined = undefined;
  skipsAfterActions = false;
  /** Whether forgery protection covers this GET, so that it may not answer another site with JavaScript. */
  guardsScripts = false;
  /** False outside a request, where there is no visitor to give a token to. */
  hasVisitor = true;
  #routes: RouteHelpers | undefined = undefined;
  #nonce: string | undefined = undefined;
  #unfinished: WatchedPromise<unknown>[] | undefined = undefined;

  constructor(environment: ControllerEnvironment, context: RequestContext, plan: ControllerPlan, action: string) {
    this.environment = environment;
    this.context = context;
    this.request = context.request;
    this.response = context.response;
    this.plan = plan;
    this.actionPlan = plan.action(action);
    this.visitor = environment.sessions.visitorFor(context.response);
    this.locale = environment.engine.settings.defaultLocale;
    this.timeZone = environment.timeZone;
    this.policy = environment.policy;
  }

  get action(): string {
    return this.actionPlan.name;
  }

  get logger(): Logger {
    return this.context.logger;
  }

  get hasExposedSecret(): boolean {
    return this.exposedSecrets.length > 0;
  }

  get nonce(): string {
    this.#nonce ??= makeNonce();
    return this.#nonce;
  }

  get routes(): RouteHelpers {
    this.#routes ??= this.environment.routes.helpersFor({
      protocol: this.request.protocol,
      host: this.request.hostWithPort,
      defaults: this.#urlDefaults(),
      current: { controller: this.plan.path, action: this.action, params: this.request.pathParameters as PathParams },
    });
    return this.#routes;
  }

  makeController(): void {
    awaitingController = this;
    try {
      Reflect.construct(this.plan.controllerClass, []);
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

  /** Runs a render whose text the app keeps. */
  async asPlainText(render: () => MaybePromise<string>): Promise<string> {
    const before = this.filledSecrets?.length ?? 0;
    const text = await render();
    this.exposedSecrets = [...this.exposedSecrets, ...(this.filledSecrets?.slice(before) ?? [])];
    return text;
  }

  #urlDefaults(): UrlOptions | undefined {
    const ofApp = this.environment.defaultUrlOptions;
    // biome-ignore lint/complexity/useLiteralKeys: the method is protected.
    const own = this.controller["defaultUrlOptions"]();
    const { basePath } = this.request;
    if (own === undefined && basePath === "") return ofApp;
    return { ...(basePath !== "" && { scriptName: basePath }), ...ofApp, ...own };
  }
}
