import type { CacheKey, CacheStore, FragmentWriteOptions } from "@millrace/caching";
import type {
  Chunk,
  ExpiresInOptions,
  Params,
  PublicRequest as Request,
  PublicResponse as Response,
  Sendable,
  Status,
} from "@millrace/http";
import type { RouteHelpers, UrlOptions, UrlTarget } from "@millrace/router";
import type { Cookies, Flash, Session } from "@millrace/session";
import type { Duration, MaybePromise } from "@millrace/support";
import type { LocalizeOptions, Markup, Printable, TranslateOptions } from "@millrace/view";
import type { Logger } from "pino";
import { type HeadOptions, head } from "./answers/head.js";
import { declareLayout, type LayoutChoice } from "./answers/layouts.js";
import type { RenderArguments } from "./answers/options.js";
import { render, renderToString } from "./answers/render.js";
import { type FormatCollector, respondTo } from "./answers/respond-to.js";
import { declareHelpers, helperSets } from "./answers/view-helpers.js";
import {
  type AroundCallback,
  addCallbacks,
  type Callback,
  type CallbackOptions,
  type SkipOptions,
  skipCallbacks,
} from "./chain/callbacks.js";
import { declareRescue, type ErrorClass, type RescueHandler } from "./chain/rescue.js";
import type { ActionNames, FilterOptions } from "./definition/filters.js";
import { type AllowBrowserOptions, declareAllowedBrowsers } from "./features/allow-browser.js";
import * as authentication from "./features/authentication.js";
import type { CachesActionOptions } from "./features/caching/action-options.js";
import { declareActionCache, expireAction } from "./features/caching/actions.js";
import * as fragments from "./features/caching/fragments.js";
import { type CachesPageOptions, cachePage, declarePageCache, expirePage } from "./features/caching/pages.js";
import {
  type DownloadData,
  type DownloadStream,
  type SendDataOptions,
  type SendFileOptions,
  sendData,
  sendFile,
  sendStream,
} from "./features/downloads.js";
import * as forgery from "./features/forgery.js";
import { declareEtag, type FreshnessArguments, freshWhen, httpCacheForever } from "./features/freshness.js";
import { declarePolicy } from "./features/policy/hooks.js";
import type { ContentSecurityPolicy } from "./features/policy/policy.js";
import { declareRateLimit, type RateLimitOptions } from "./features/rate-limit.js";
import {
  declareFlashTypes,
  type RedirectBackOptions,
  type RedirectOptions,
  redirectBack,
  redirectBackOrTo,
  redirectTo,
  urlFrom,
} from "./features/redirects.js";
import * as streaming from "./features/streaming/macros.js";
import { declareWrapping, type WrapParametersArguments } from "./features/wrap-parameters.js";
import { type ActionContext, takeContext } from "./request/action-context.js";
import { localize, setLocale, setTimeZone, translate } from "./request/localization.js";

/** `Controller`, or a class that extends it. */
export type ControllerClass<C extends Controller = Controller> = abstract new (...args: never[]) => C;

type Class<C extends Controller> = ControllerClass<C>;
type Callbacks<C> = (Callback<NoInfer<C>> | CallbackOptions<NoInfer<C>>)[];
type AroundCallbacks<C> = (AroundCallback<NoInfer<C>> | CallbackOptions<NoInfer<C>>)[];
type Skips<C> = (AroundCallback<NoInfer<C>> | SkipOptions<NoInfer<C>>)[];
type Filters<C> = FilterOptions<NoInfer<C>>;

/** The framework's state for a controller's request. Neither templates nor an app's own fields can reach it. */
export let contextOf: (controller: Controller) => ActionContext;

/**
 * The base of an app's controllers. Each request gets a new instance, whose fields are the app's own and are
 * shared with its templates. Call the static macros in a subclass's `static { … }` block.
 *
 * @example
 * class PostsController extends ApplicationController {
 *   static {
 *     this.beforeAction("requireLogin", { except: "show" });
 *   }
 *   post!: Post;
 *   async show() {
 *     this.post = await Post.find(this.params.require("id")); // then renders posts/show
 *   }
 * }
 */
export class Controller {
  /** The folder of the class's views, and its name in routes. By default it comes from the class's name. */
  declare static controllerPath?: string;

  readonly #context: ActionContext = takeContext(this);

  static {
    contextOf = (controller) => controller.#context;
    forgery.protect(this, {});
  }

  // Callbacks and errors

  /**
   * Runs methods, or functions of the controller, before the action. One that renders or redirects halts the chain.
   *
   * @example
   * this.beforeAction("setPost", { only: ["show", "update"] });
   */
  static beforeAction<C extends Controller>(this: Class<C>, ...callbacks: Callbacks<C>): void {
    addCallbacks(this, "before", "beforeAction", callbacks);
  }

  /** Runs after the rendering, last declared first. Before a streamed response, it runs ahead of the rendering. */
  static afterAction<C extends Controller>(this: Class<C>, ...callbacks: Callbacks<C>): void {
    addCallbacks(this, "after", "afterAction", callbacks);
  }

  /**
   * Encloses the action and its rendering, streamed or not, which run when the callback calls `next`.
   *
   * @example
   * this.aroundAction((controller, next) => withTenant(controller.request.subdomain, next));
   */
  static aroundAction<C extends Controller>(this: Class<C>, ...callbacks: AroundCallbacks<C>): void {
    addCallbacks(this, "around", "aroundAction", callbacks);
  }

  /** As `beforeAction`, but ahead of every callback declared so far, inherited ones included. */
  static prependBeforeAction<C extends Controller>(this: Class<C>, ...callbacks: Callbacks<C>): void {
    addCallbacks(this, "before", "prependBeforeAction", callbacks, true);
  }

  /** As `afterAction`, but at the head of the chain, so that it runs last. */
  static prependAfterAction<C extends Controller>(this: Class<C>, ...callbacks: Callbacks<C>): void {
    addCallbacks(this, "after", "prependAfterAction", callbacks, true);
  }

  /** As `aroundAction`, but around every callback declared so far. */
  static prependAroundAction<C extends Controller>(this: Class<C>, ...callbacks: AroundCallbacks<C>): void {
    addCallbacks(this, "around", "prependAroundAction", callbacks, true);
  }

  /**
   * Leaves out an inherited before action, for every request or for those that the options choose.
   *
   * @example
   * this.skipBeforeAction("requireLogin", { only: ["new", "create"] });
   */
  static skipBeforeAction<C extends Controller>(this: Class<C>, ...callbacks: Skips<C>): void {
    skipCallbacks(this, "before", "skipBeforeAction", callbacks);
  }

  /** Leaves out an inherited after action, for every request or for those that the options choose. */
  static skipAfterAction<C extends Controller>(this: Class<C>, ...callbacks: Skips<C>): void {
    skipCallbacks(this, "after", "skipAfterAction", callbacks);
  }

  /** Leaves out an inherited around action, for every request or for those that the options choose. */
  static skipAroundAction<C extends Controller>(this: Class<C>, ...callbacks: Skips<C>): void {
    skipCallbacks(this, "around", "skipAroundAction", callbacks);
  }

  /**
   * Handles an error of these classes, or one caused by such an error. The last declared handler wins.
   *
   * @example
   * this.rescueFrom(NotAllowedError, (controller) => controller.head("forbidden"));
   */
  static rescueFrom<C extends Controller, E extends ErrorClass>(
    this: Class<C>,
    errorClasses: E | readonly E[],
    handler: RescueHandler<NoInfer<C>, InstanceType<E>> | { with: RescueHandler<NoInfer<C>, InstanceType<E>> },
  ): void {
    declareRescue(this, errorClasses, handler);
  }

  // Views

  /**
   * Chooses the layout: a name in `layouts/`, `false` for none, or a function of the controller. Without it, the
   * layout is the one named after the class or its nearest ancestor.
   *
   * @example
   * this.layout("admin", { except: "print" });
   */
  static layout<C extends Controller>(
    this: Class<C>,
    layout: LayoutChoice<NoInfer<C>>,
    options: Filters<C> = {},
  ): void {
    declareLayout(this, layout, options);
  }

  /** Offers each module's functions to this controller's templates. */
  static helper(...modules: object[]): void {
    declareHelpers(this, modules);
  }

  /** Lets templates use these methods and getters by their bare names. */
  static helperMethod(...names: string[]): void {
    helperSets.declare(this, { methods: names });
  }

  /** Makes each type, like `notice`, an option of `redirectTo` and a name in templates. */
  static addFlashTypes(...types: string[]): void {
    declareFlashTypes(this, types);
  }

  /** Adds a value to every ETag that `freshWhen` makes. */
  static etag<C extends Controller>(this: Class<C>, etagger: (controller: NoInfer<C>) => unknown): void {
    declareEtag(this, etagger);
  }

  // Streaming

  /**
   * Sends these actions' templates while they render, layout first.
   *
   * @example
   * this.stream({ only: "index" });
   */
  static stream<C extends Controller>(this: Class<C>, options: Filters<C> = {}): void {
    streaming.declareStreaming(this, true, options);
  }

  /** Buffers these actions' pages again, after an inherited `stream`. */
  static skipStream<C extends Controller>(this: Class<C>, options: Filters<C> = {}): void {
    streaming.declareStreaming(this, false, options);
  }

  /** Runs just before a template streams, while headers and cookies can still change. */
  static whenStreamingTemplate<C extends Controller>(this: Class<C>, ...callbacks: Callbacks<C>): void {
    addCallbacks(this, "streaming", "whenStreamingTemplate", callbacks);
  }

  /** Is told once of each error in a stream that did not become an ordinary error response. */
  static onStreamingError<C extends Controller>(
    this: Class<C>,
    handler: streaming.StreamingErrorHandler<NoInfer<C>>,
  ): void {
    streaming.declareStreamingErrorHandler(this, handler);
  }

  /** Replaces what development shows at the foot of a streamed page whose templates failed. */
  static renderStreamingErrorsWith<C extends Controller>(
    this: Class<C>,
    renderer: streaming.StreamingErrorRenderer<NoInfer<C>>,
  ): void {
    streaming.declareStreamingErrorRenderer(this, renderer);
  }

  // Caching

  /**
   * Stores these actions' answers. Callbacks still run for every request.
   *
   * @example
   * this.cachesAction("index", { layout: false, query: ["page"], expiresIn: "1h" });
   */
  static cachesAction<C extends Controller>(
    this: Class<C>,
    actions: ActionNames,
    options: CachesActionOptions<NoInfer<C>> = {},
  ): void {
    declareActionCache(this, actions, options);
  }

  /** Stores these actions' answers as files, which are then sent without running any callback. */
  static cachesPage<C extends Controller>(
    this: Class<C>,
    actions: ActionNames,
    options: CachesPageOptions<NoInfer<C>> = {},
  ): void {
    declarePageCache(this, actions, options);
  }

  // Security

  /** Protection is already on. This changes what a forged request gets, or moves the check to this point. */
  static protectFromForgery<C extends Controller>(
    this: Class<C>,
    options: forgery.ForgeryOptions<NoInfer<C>> = {},
  ): void {
    forgery.protect(this, options);
  }

  /** Lets requests in from any site. It suits an API or a webhook that does not rely on cookies. */
  static skipForgeryProtection<C extends Controller>(this: Class<C>, options: Filters<C> = {}): void {
    forgery.skipProtection(this, options);
  }

  /** Replaces directives of the app's policy. `false` sends no policy. */
  static contentSecurityPolicy<C extends Controller>(
    this: Class<C>,
    directives: ContentSecurityPolicy<NoInfer<C>> | false,
    options: Filters<C> = {},
  ): void {
    declarePolicy(this, directives, options);
  }

  /** Has the browser ask for this name and password. */
  static httpBasicAuthenticateWith<C extends Controller>(
    this: Class<C>,
    options: authentication.BasicAuthenticationOptions<NoInfer<C>>,
  ): void {
    authentication.declareBasicAuthentication(this, options);
  }

  /**
   * Answers 429 once a visitor has made too many requests. The count is kept in the cache store.
   *
   * @example
   * this.rateLimit({ to: 10, within: "3m", only: "create" });
   */
  static rateLimit<C extends Controller>(this: Class<C>, options: RateLimitOptions<NoInfer<C>>): void {
    declareRateLimit(this, options);
  }

  /**
   * Turns old browsers away. Bots, and browsers that are not named, come in.
   *
   * @example
   * this.allowBrowser({ versions: { safari: 16.4, firefox: 121, ie: false } });
   */
  static allowBrowser<C extends Controller>(this: Class<C>, options: AllowBrowserOptions<NoInfer<C>>): void {
    declareAllowedBrowsers(this, options);
  }

  // The request

  /** Also offers a JSON body's keys under the model's name, so that `{ "title": … }` passes `expect({ post: ["title"] })`. */
  static wrapParameters(...args: WrapParametersArguments): void {
    declareWrapping(this, args);
  }

  /** The request: its URL, headers, format and sender. */
  get request(): Request {
    return this.#context.request;
  }

  /** The response, for its status and headers. `render` and its siblings give it a body. */
  get response(): Response {
    return this.#context.response;
  }

  /**
   * What the path, the query and the body hold.
   *
   * @example
   * const fields = this.params.expect({ post: ["title", { tags: [] }] });
   */
  get params(): Params {
    return this.#context.request.params;
  }

  /** What the app keeps about this visitor between requests. */
  get session(): Session {
    return this.#context.sessionState.session;
  }

  /** Messages for the visitor's next page. */
  get flash(): Flash {
    return this.#context.sessionState.flash;
  }

  /** The visitor's cookies: plain, `signed` and `encrypted`. */
  get cookies(): Cookies {
    return this.#context.sessionState.cookies;
  }

  /** The app's logger, with this request's id in each line. */
  get logger(): Logger {
    return this.#context.logger;
  }

  /** The URL helpers for this request's host, as in `this.routes.postPath(post)`. */
  get routes(): RouteHelpers {
    return this.#context.routes;
  }

  /** Aborted when the connection closes before the response is whole. */
  get signal(): AbortSignal {
    return this.#context.response.signal;
  }

  /** The last part of `controllerPath`, such as `"posts"`. */
  get controllerName(): string {
    const { path } = this.#context.definition;
    return path.slice(path.lastIndexOf("/") + 1);
  }

  /** The folder of this controller's views, such as `"admin/posts"`. */
  get controllerPath(): string {
    return this.#context.definition.path;
  }

  /** The action that was routed to, such as `"show"`. */
  get actionName(): string {
    return this.#context.action;
  }

  /** Empties the session and the flash, and gives the session a new id. */
  resetSession(): void {
    this.#context.sessionState.resetSession();
  }

  /** Override it to give options to every URL that this request makes. */
  protected defaultUrlOptions(): UrlOptions | undefined {
    return undefined;
  }

  // Language and time

  /** The language of this request's translations and templates. Set it in a before action. */
  get locale(): string {
    return this.#context.locale;
  }

  /** `undefined` goes back to the default. */
  set locale(locale: string | null | undefined) {
    setLocale(this.#context, locale);
  }

  /** The IANA time zone in which this request shows and reads times. Set it in a before action. */
  get timeZone(): string {
    return this.#context.timeZone;
  }

  set timeZone(timeZone: string | null | undefined) {
    setTimeZone(this.#context, timeZone);
  }

  /** A key that starts with a dot is sought under the controller and action, as in `posts.create.done`. */
  t(key: string, options?: TranslateOptions): string {
    return translate(this.#context, key, options);
  }

  /** Formats a date or a time for this request's locale and time zone. */
  l(value: Date | string | number | null | undefined, options?: LocalizeOptions): string {
    return localize(this.#context, value, options);
  }

  // The answer

  /** Whether the request has its answer. */
  get isPerformed(): boolean {
    return this.#context.isPerformed;
  }

  /**
   * Chooses the answer, which is rendered when the action returns. A second answer throws `DoubleRenderError`.
   *
   * @example
   * this.render("new", { status: 422 });
   * this.render({ json: post, status: "created" });
   */
  render(...args: RenderArguments<Controller>): void {
    render(this.#context, ...args);
  }

  /** Gives the text that `render` would send, and leaves the response alone. */
  renderToString(...args: RenderArguments<Controller>): Promise<string> {
    return renderToString(this.#context, ...args);
  }

  /**
   * Answers with a status and headers, and no body.
   *
   * @example
   * this.head("created", { location: post });
   */
  head(status: Status, options?: HeadOptions): void {
    head(this.#context, status, options);
  }

  /**
   * Sends the visitor to a path, a URL on this host, a record or URL options. It does not end the action.
   *
   * @example
   * this.redirectTo(post, { notice: "Saved." });
   */
  redirectTo(target: UrlTarget, options?: RedirectOptions): void {
    redirectTo(this.#context, target, options);
  }

  /** Redirects to the page that the visitor came from, if it is on this host. */
  redirectBackOrTo(fallback: UrlTarget, options?: RedirectOptions): void {
    redirectBackOrTo(this.#context, fallback, options);
  }

  /** As `redirectBackOrTo`, with the fallback among the options. */
  redirectBack(options: RedirectBackOptions): void {
    redirectBack(this.#context, options);
  }

  /**
   * Gives a path, or a URL on this host, as it is, and `undefined` for anything else.
   *
   * @example
   * this.redirectTo(this.urlFrom(this.params.get("returnTo")) ?? "/");
   */
  urlFrom(location: unknown): string | undefined {
    return urlFrom(this.#context, location);
  }

  /**
   * Sends a download while `writer` makes it, in constant memory.
   *
   * @example
   * this.sendStream({ filename: "posts.csv" }, async (stream) => {
   *   for await (const post of posts) await stream.writeln(`${post.id},${post.views}`);
   * });
   */
  sendStream(options: SendDataOptions, writer: (stream: DownloadStream) => unknown): void {
    sendStream(this.#context, options, writer);
  }

  /**
   * Answers with a download of text, bytes or a stream.
   *
   * @example
   * this.sendData(csv, { filename: "posts.csv" });
   */
  sendData(data: DownloadData, options?: SendDataOptions): void {
    sendData(this.#context, data, options);
  }

  /**
   * Answers with a file from disk or an attachment, in ranges if asked. Check any path that a visitor had a part in.
   *
   * @example
   * this.sendFile(ticket.files.find(this.params.require("id")));
   */
  sendFile(path: string | URL | Sendable, options?: SendFileOptions): void {
    sendFile(this.#context, path, options);
  }

  /**
   * Runs the handler of the format that suits the request best, or answers 406. An `async` handler need not be
   * awaited.
   *
   * @example
   * this.respondTo((format) => {
   *   format.html();
   *   format.json(() => this.render({ json: post }));
   * });
   */
  respondTo(...formats: [declare: (format: FormatCollector) => void] | string[]): MaybePromise<void> {
    return respondTo(this.#context, formats);
  }

  // HTTP caching

  /** Sets `ETag` and `Last-Modified`, and answers 304 if the client's copy is current. */
  freshWhen(...args: FreshnessArguments): void {
    freshWhen(this.#context, ...args);
  }

  /**
   * As `freshWhen`, and tells whether the action still has to answer.
   *
   * @example
   * if (this.isStale(post)) this.render({ json: await post.statistics() });
   */
  isStale(...args: FreshnessArguments): boolean {
    return !freshWhen(this.#context, ...args);
  }

  /** Lets the browser, and with `public` any cache, keep the response for this long. */
  expiresIn(duration: Duration, options?: ExpiresInOptions): void {
    this.response.expiresIn(duration, options);
  }

  /** Has caches ask again before each use of the response. */
  expiresNow(): void {
    this.response.expiresNow();
  }

  /** Forbids every cache to keep the response. */
  noStore(): void {
    this.response.noStore();
  }

  /** For a page that never changes. `answer` runs unless the client has it already. */
  httpCacheForever(options?: { public?: boolean }, answer?: () => unknown): MaybePromise<void> {
    return httpCacheForever(this.#context, options, answer);
  }

  // Caches. The response waits for each write and expiry, even one that is not awaited.

  /** The app's cache, for values of your own. */
  get cacheStore(): CacheStore {
    return this.#context.environment.caching.store;
  }

  /** Finds what `writeFragment`, or `cache` with `skipDigest`, stored. */
  readFragment(key: CacheKey): Promise<Markup | undefined> {
    return fragments.readFragment(this.#context, key);
  }

  /** Whether `readFragment` would find this key. */
  hasFragment(key: CacheKey): Promise<boolean> {
    return fragments.hasFragment(this.#context, key);
  }

  /** A plain string is escaped. */
  writeFragment(key: CacheKey, content: Printable, options?: FragmentWriteOptions): Promise<boolean> {
    return this.#context.waitFor(fragments.writeFragment(this.#context, key, content, options));
  }

  /** Removes the fragments with this key, in every template, locale, format and variant. */
  expireFragment(key: CacheKey): Promise<void> {
    return this.#context.waitFor(fragments.expireFragment(this.#context, key));
  }

  /** Removes an action's entries for every query, locale and variant, and every format unless one is named. */
  expireAction(target: UrlTarget): Promise<void> {
    return this.#context.waitFor(expireAction(this.#context, target));
  }

  /** Writes a page's file. By default that is this response's body, under this request's path. */
  cachePage(content?: Chunk, target?: UrlTarget): Promise<void> {
    return this.#context.waitFor(cachePage(this.#context, content, target));
  }

  /** Removes a cached page's file: that of HTML, unless the target names another format. */
  expirePage(target: UrlTarget): Promise<void> {
    return this.#context.waitFor(expirePage(this.#context, target));
  }

  // Authentication and forgery

  /** `null` when the response must carry no token, as when it is publicly cacheable. */
  formAuthenticityToken(options?: forgery.FormTokenOptions): string | null {
    return forgery.exposeFormToken(this.#context, options);
  }

  /** Gives what `login` makes of the request's name and password, or `undefined` if it has none. */
  authenticateWithHttpBasic<T>(login: authentication.BasicLogin<T>): T | undefined {
    return authentication.authenticateWithBasic(this.#context, login);
  }

  /** Answers 401 unless `login` gives something truthy. */
  authenticateOrRequestWithHttpBasic<T>(
    ...args: authentication.LoginArguments<authentication.BasicLogin<T>>
  ): T | undefined {
    return authentication.authenticateOrRequest(this.#context, "Basic", args);
  }

  /** Answers 401 unless the request has this name and password, and tells whether it had. */
  httpBasicAuthenticateOrRequestWith(credentials: authentication.BasicCredentials): boolean {
    return authentication.requireBasicCredentials(this.#context, credentials);
  }

  /** Answers 401, which has the browser ask for a name and password. */
  requestHttpBasicAuthentication(realm?: string, message?: string): void {
    authentication.requestAuthentication(this.#context, "Basic", realm, message);
  }

  /** Gives what `login` makes of the request's Bearer or Token credentials, or `undefined` if it has none. */
  authenticateWithHttpToken<T>(login: authentication.TokenLogin<T>): T | undefined {
    return authentication.authenticateWithToken(this.#context, login);
  }

  /** Answers 401 unless `login` gives something truthy. */
  authenticateOrRequestWithHttpToken<T>(
    ...args: authentication.LoginArguments<authentication.TokenLogin<T>>
  ): T | undefined {
    return authentication.authenticateOrRequest(this.#context, "Token", args);
  }

  /** Answers 401, asking for a token. */
  requestHttpTokenAuthentication(realm?: string, message?: string): void {
    authentication.requestAuthentication(this.#context, "Token", realm, message);
  }
}
