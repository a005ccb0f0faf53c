import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";

/** Any class can be a controller. */
export type ControllerClass = abstract new (...args: never[]) => object;

/** The public methods of a controller that take no argument. */
export type ActionName<C extends ControllerClass> = {
  [Name in keyof InstanceType<C>]: InstanceType<C>[Name] extends () => unknown ? Name : never;
}[keyof InstanceType<C>] &
  string;

/** A route's decoded segments and its defaults. */
export type PathParams = Record<string, string>;

/** What constraints and redirects read from a request. They are given the app's whole request object. */
export interface RouteRequest {
  /** In capitals. */
  readonly method: string;
  /** `"http"` or `"https"`. */
  readonly protocol: string;
  /** With the port, unless `hostWithPort` has it. */
  readonly host: string;
  /** The host, with the port unless that is the protocol's own. */
  readonly hostWithPort?: string;
  /** Still percent-encoded, and without the query. */
  readonly path: string;
  /** The path and the query, as they were sent. */
  readonly fullPath: string;
  /** Node's object of headers. */
  readonly headers: IncomingHttpHeaders;
  /** The visitor's address. */
  readonly ip?: string | undefined;
}

/** A Connect-style function, such as an Express app or another Millrace app's `handler`. */
export type RouteHandler = {
  // A method, so that a handler may ask for its own framework's subtypes.
  handle(request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): unknown;
}["handle"];

/** A route that leads to a controller's action. */
export interface ActionEndpoint {
  /** Tells the kinds of endpoint apart. */
  readonly kind: "action";
  /** The controller's class. */
  readonly controller: ControllerClass;
  /** Such as `"admin/posts"`. */
  readonly controllerPath: string;
  /** The action's name. */
  readonly action: string;
  /** True when `resources` added the action without its being named, so the controller need not have it. */
  readonly isImplied: boolean;
}

/** A route that redirects, as `r.redirect` makes it. */
export interface RedirectEndpoint {
  /** Tells the kinds of endpoint apart. */
  readonly kind: "redirect";
  /** Default 301. */
  readonly status: number;
  /** What the table of routes shows. */
  readonly description: string;
  /** An absolute URL that is safe to send as a header. */
  locationFor(params: PathParams, request: RouteRequest): string;
}

/** A route that leads to a Connect-style function. */
export interface HandlerEndpoint {
  /** Tells the kinds of endpoint apart. */
  readonly kind: "handler";
  /** The function. */
  readonly handler: RouteHandler;
  /** True for `mount`, which also takes every path below its own. */
  readonly isMounted: boolean;
}

/** What a route leads to. */
export type Endpoint = ActionEndpoint | RedirectEndpoint | HandlerEndpoint;

/** One row of the route table. */
export interface RouteInfo {
  /** `"editPost"` for `editPostPath` and `editPostUrl`. */
  readonly name: string | undefined;
  /** In upper case; empty when any method matches. */
  readonly verbs: readonly string[];
  /** Such as `"/posts/:id(.:format)"`. */
  readonly pattern: string;
  /** Every dynamic segment in order, `format` included. */
  readonly segments: readonly string[];
  /** The segments outside any optional group. */
  readonly requiredSegments: readonly string[];
  /** The parameters that the route gives when its path does not. */
  readonly defaults: Readonly<PathParams>;
  /** The constraints on segments and request properties, as text. */
  readonly constraints: Readonly<Record<string, string>>;
  /** What the route leads to. */
  readonly endpoint: Endpoint;
}

/** The route that takes a request, and what its path held. */
export interface RouteMatch {
  /** The route's row in the table. */
  readonly route: RouteInfo;
  /** What the route leads to. */
  readonly endpoint: Endpoint;
  /** The route's defaults and decoded segments, in a new object. It has no `controller` or `action`. */
  readonly params: PathParams;
  /** For a mounted handler: the part of the path that matched, and the rest (at least `"/"`), both still encoded. */
  readonly mount: { readonly path: string; readonly rest: string } | undefined;
}

/** A segment's value: text, a number, a record, or a list for a glob. */
export type UrlValue = string | number | bigint | boolean | object | null | undefined;

/** Any other key fills the segment of that name, or else goes into the query. */
export interface UrlOptions {
  /** What follows the `#`. */
  anchor?: UrlValue;
  /** The path's suffix, such as `"json"`. */
  format?: string | null | undefined;
  /** Query values, whatever their names. An object from `params` is allowed here. */
  params?: object | undefined;
  /** Default: the request's. It may have a port, or be a whole origin. */
  host?: string | undefined;
  /** `"http"` or `"https"`. Default: the request's. */
  protocol?: string | undefined;
  /** `null` leaves the port out. */
  port?: number | string | null | undefined;
  /** `false` or `""` removes the subdomain. */
  subdomain?: UrlValue;
  /** Replaces the host's domain, and keeps its subdomain. */
  domain?: string | undefined;
  /** How many labels the top-level domain has. Default 1. */
  tldLength?: number | undefined;
  /** A prefix for the path, for an app mounted below the root. */
  scriptName?: string | undefined;
  /** Ends the path with a slash. */
  trailingSlash?: boolean | undefined;
  /** Leaves out the protocol, host and port. */
  onlyPath?: boolean | undefined;
  [key: string]: unknown;
}

/** A URL, a record, a model class, a list such as `["admin", post, comment]`, or options with `controller` and `action`. */
export type UrlTarget = string | UrlOptions | readonly UrlValue[] | object;

/** Segment values in order, then options. */
export type UrlHelper = (...args: (UrlOptions | UrlValue)[]) => string;

/** The helpers that every app has. */
export interface UrlHelpers {
  /** A full URL, unless `onlyPath` is set. */
  urlFor(target?: UrlTarget | null, options?: UrlOptions): string;
  /** A path, unless the options name a host or set `onlyPath: false`. */
  pathFor(target?: UrlTarget | null, options?: UrlOptions): string;
  /** The path of a record, of a model's collection, or of a list such as `["admin", post, comment]`. */
  polymorphicPath(target: UrlTarget, options?: UrlOptions): string;
  /** The same as a full URL. */
  polymorphicUrl(target: UrlTarget, options?: UrlOptions): string;
  /** The path of the target's `new` action. */
  newPolymorphicPath(target: UrlTarget, options?: UrlOptions): string;
  /** The full URL of the target's `new` action. */
  newPolymorphicUrl(target: UrlTarget, options?: UrlOptions): string;
  /** The path of the target's `edit` action. */
  editPolymorphicPath(target: UrlTarget, options?: UrlOptions): string;
  /** The full URL of the target's `edit` action. */
  editPolymorphicUrl(target: UrlTarget, options?: UrlOptions): string;
}

/** Generated route types add each `xPath` and `xUrl` here. Until they do, any such name type-checks. */
// biome-ignore lint/suspicious/noEmptyInterface: apps augment it
export interface NamedRoutes {}

type AnyNamedRoutes = { readonly [name: `${string}Path` | `${string}Url`]: UrlHelper };

/** `xPath` and `xUrl` for each named route, and the helpers that every app has. */
export type RouteHelpers = UrlHelpers & (keyof NamedRoutes extends never ? AnyNamedRoutes : NamedRoutes);

/** What URL helpers take from their surroundings. */
export interface UrlContext {
  /** `"http"` (the default) or `"https"`. */
  readonly protocol?: string | undefined;
  /** With its port. Without a host, only paths can be made. */
  readonly host?: string | undefined;
  /** Options for every URL, as Rails' `default_url_options`. */
  readonly defaults?: UrlOptions | undefined;
  /** The request being answered: its controller's path, its action and its path params. */
  readonly current?: { readonly controller: string; readonly action: string; readonly params: PathParams } | undefined;
}

/** An app's routes, as `defineRoutes` gives them. */
export interface Routes {
  /** Every route, in the order declared. */
  readonly table: readonly RouteInfo[];
  /** Every method of `helpersFor()`'s result. */
  readonly helperNames: readonly string[];
  /**
   * The first declared route that matches. `path` is still encoded and has no query.
   * Throws an error with status 400 for bad encoding, and 414 past a limit.
   */
  recognize(method: string, path: string, request?: RouteRequest): RouteMatch | undefined;
  /** A cheap object whose methods are on its prototype, so call them on it. */
  helpersFor(context?: UrlContext): RouteHelpers;
}
