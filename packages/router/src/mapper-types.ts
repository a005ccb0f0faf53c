import type {
  ActionName,
  ControllerClass,
  PathParams,
  RedirectEndpoint,
  RouteHandler,
  RouteRequest,
  UrlOptions,
  UrlTarget,
} from "./types.js";

// Written as methods, so that a function may declare its parameter as the app's `Request`.
interface RequestFunctions {
  test(request: RouteRequest, params: PathParams): boolean;
  locate(params: PathParams, request: RouteRequest): string;
}

/** Tells whether a route may take a request. It must not be asynchronous. */
export type RequestTest = RequestFunctions["test"];

/** What a segment or a property of the request must match, be, or be one of. */
export type ConstraintValue = RegExp | string | number | boolean | readonly (string | number)[];

/** Values for segments and request properties, a function of the request, or an object with `matches`. */
export type Constraints = Readonly<Record<string, ConstraintValue>> | RequestTest | { readonly matches: RequestTest };

/** An HTTP method that routes are declared with. */
export type Verb = "get" | "post" | "put" | "patch" | "delete" | "options" | "head";

/** One of a resource's seven actions. */
export type ResourceAction = "index" | "create" | "new" | "edit" | "show" | "update" | "destroy";

/** Parameters that a route gives when its path does not. */
export type RouteDefaults = Readonly<Record<string, string | number | boolean>>;

/** The options of routes, resources and scopes alike. */
export interface SharedOptions {
  /** What segments or the request must be, as in `{ id: /\d+/, subdomain: "api" }`. */
  constraints?: Constraints;
  /** Parameters to give when the path does not, as in `{ format: "json" }`. */
  defaults?: RouteDefaults;
  /** `false` drops the suffix, `true` requires it, a string fixes it and a pattern constrains it. */
  format?: boolean | string | RegExp;
}

/** The options of `get` and its siblings. */
export interface RouteOptions extends SharedOptions {
  /** The name of the route's helpers; `null` for none. */
  as?: string | null;
  /** Inside a resource, puts the route below its member's, collection's or `new` path. */
  on?: "member" | "collection" | "new";
}

/** The options of `match`. */
export interface MatchOptions extends RouteOptions {
  /** The methods to answer. */
  via: Verb | "all" | readonly Verb[];
}

/** The options of `scope` and `namespace`, which resources take too. */
export interface ScopeOptions extends SharedOptions {
  /** A prefix for the paths; on a resource, its path in place of its name. */
  path?: string;
  /** A prefix for the helpers' names; on a resource, its name in them. */
  as?: string;
  /** Leaves the parent out of the paths of nested members: `/comments/7`, but `/posts/1/comments`. */
  shallow?: boolean;
  /** A prefix for the paths of shallow members. */
  shallowPath?: string;
  /** A prefix for the helpers' names of shallow members. */
  shallowPrefix?: string;
  /** Other words for `new` and `edit` in paths. */
  pathNames?: { readonly new?: string; readonly edit?: string };
  /** Routes only these of a resource's actions. */
  only?: ResourceAction | readonly ResourceAction[];
  /** Routes all of a resource's actions but these. */
  except?: ResourceAction | readonly ResourceAction[];
}

/** The options of `resources` and `resource`. */
export interface ResourceOptions extends ScopeOptions {
  /** The name of the member's segment, in place of `id`. */
  param?: string;
  /** The singular of the name, where the usual rules get it wrong. */
  singular?: string;
  /** Groups of routes, named by `concern`, to add to the resource. */
  concerns?: string | readonly string[];
}

/** The options of `mount`. */
export interface MountOptions extends Omit<SharedOptions, "format"> {
  /** The path below which the handler answers. */
  at: string;
  /** The name of the helpers that give that path. */
  as?: string;
  /** The methods to pass on. Default: all. */
  via?: MatchOptions["via"];
}

/** The parts of the request's URL that a redirecting route changes. */
export interface RedirectOptions
  extends Pick<UrlOptions, "host" | "protocol" | "port" | "subdomain" | "domain" | "anchor" | "params"> {
  /** May hold `%{segment}`. Default: the request's path. */
  path?: string;
  /** Default 301. */
  status?: number;
}

/** A path or URL with `%{segment}` in it, parts of the request's URL to change, or a function. */
export type RedirectTarget = string | RedirectOptions | RequestFunctions["locate"];

/** A block of routes. */
export type Draw<C extends ControllerClass = never> = (r: RouteMapper<C>) => void;

type OwnAction<C extends ControllerClass> = [C] extends [never] ? never : ActionName<C>;

/** `C` is the controller of the enclosing resource, whose actions need no class before them. */
export interface AddRoute<C extends ControllerClass, Options extends unknown[]> {
  (action: OwnAction<C>, ...options: Options): void;
  (path: string, action: OwnAction<C>, ...options: Options): void;
  (path: string, endpoint: RedirectEndpoint | RouteHandler, ...options: Options): void;
  <Target extends ControllerClass>(
    path: string,
    controller: Target,
    action: ActionName<Target>,
    ...options: Options
  ): void;
}

/** Takes a name and a controller, then options or a block of nested routes, or both. */
export interface AddResource {
  <Target extends ControllerClass>(name: string, controller: Target, draw?: Draw<Target>): void;
  <Target extends ControllerClass>(
    name: string,
    controller: Target,
    options: ResourceOptions,
    draw?: Draw<Target>,
  ): void;
}

/** What `defineRoutes` and each of its blocks are given. */
export interface RouteMapper<C extends ControllerClass = never> {
  /**
   * Adds a route for GET, which also answers HEAD.
   *
   * @example
   * r.get("/archive/:year(/:month)", PostsController, "index", { as: "archive" });
   */
  readonly get: AddRoute<C, [options?: RouteOptions]>;
  /** Adds a route for POST. */
  readonly post: AddRoute<C, [options?: RouteOptions]>;
  /** Adds a route for PUT. */
  readonly put: AddRoute<C, [options?: RouteOptions]>;
  /** Adds a route for PATCH. */
  readonly patch: AddRoute<C, [options?: RouteOptions]>;
  /** Adds a route for DELETE. */
  readonly delete: AddRoute<C, [options?: RouteOptions]>;
  /** Adds a route for OPTIONS. */
  readonly options: AddRoute<C, [options?: RouteOptions]>;
  /** Adds a route for HEAD. */
  readonly head: AddRoute<C, [options?: RouteOptions]>;
  /** Adds a route for the methods in `via`. */
  readonly match: AddRoute<C, [options: MatchOptions]>;
  /**
   * Adds `index`, `create`, `new`, `edit`, `show`, `update` and `destroy`.
   *
   * @example
   * r.resources("posts", PostsController, (posts) => {
   *   posts.resources("comments", CommentsController, { only: ["create", "destroy"] });
   * });
   */
  readonly resources: AddResource;
  /** As `resources`, for something that a visitor has one of: without `index` or an id. */
  readonly resource: AddResource;
  /** Routes `/`, or the enclosing scope's own path. */
  root(endpoint: RedirectEndpoint | RouteHandler, options?: RouteOptions): void;
  root<Target extends ControllerClass>(controller: Target, action: ActionName<Target>, options?: RouteOptions): void;
  /** Adds routes below one of the resource's members, such as `/posts/:id/publish`. */
  member(draw: Draw<C>): void;
  /** Adds routes below the resource itself, such as `/posts/search`. */
  collection(draw: Draw<C>): void;
  /** Puts `name` before the paths and the helpers' names of a block. */
  namespace(name: string, draw: Draw<C>): void;
  namespace(name: string, options: ScopeOptions, draw: Draw<C>): void;
  /** Gives a block a path's prefix, or shared options. */
  scope(pathOrOptions: string | ScopeOptions, draw: Draw<C>): void;
  scope(path: string, options: ScopeOptions, draw: Draw<C>): void;
  /** Lets a block's routes name this controller's actions without the class. */
  controller<Target extends ControllerClass>(controller: Target, draw: Draw<Target>): void;
  /** Has a block's routes match only the requests that pass. */
  constraints(constraints: Constraints, draw: Draw<C>): void;
  /** Gives a block's routes these parameters. */
  defaults(defaults: RouteDefaults, draw: Draw<C>): void;
  /** Makes the nested resources of a block shallow. */
  shallow(draw: Draw<C>): void;
  /** Names a group of routes for `concerns`. */
  concern(name: string, draw: (r: RouteMapper, options: ResourceOptions) => void): void;
  /** Adds the routes that `concern` has named. */
  concerns(names: string | readonly string[], options?: ResourceOptions): void;
  /** Hands every path below `at` to a Connect-style handler, such as an Express app. */
  mount(handler: RouteHandler, options: MountOptions): void;
  /** An endpoint for a verb: `r.get("/old/:id", r.redirect("/posts/%{id}"))`. */
  redirect(target: RedirectTarget, options?: { status?: number }): RedirectEndpoint;
  /** Adds `<name>Path` and `<name>Url`, which go to whatever `build` returns. */
  direct(name: string, build: (...args: never[]) => UrlTarget): void;
  /** Says where records of the model with this name are, for `urlFor` and forms. */
  resolve(modelName: string, build: (record: never) => UrlTarget): void;
}
