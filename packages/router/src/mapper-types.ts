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

export type RequestTest = RequestFunctions["test"];

export type ConstraintValue = RegExp | string | number | boolean | readonly (string | number)[];

/** Values for segments and request properties, a function of the request, or an object with `matches`. */
export type Constraints = Readonly<Record<string, ConstraintValue>> | RequestTest | { readonly matches: RequestTest };

export type Verb = "get" | "post" | "put" | "patch" | "delete" | "options" | "head";

export type ResourceAction = "index" | "create" | "new" | "edit" | "show" | "update" | "destroy";

export type RouteDefaults = Readonly<Record<string, string | number | boolean>>;

export interface SharedOptions {
  constraints?: Constraints;
  defaults?: RouteDefaults;
  /** `false` drops the suffix, `true` requires it, a string fixes it and a pattern constrains it. */
  format?: boolean | string | RegExp;
}

export interface RouteOptions extends SharedOptions {
  /** The name of the route's helpers; `null` for none. */
  as?: string | null;
  on?: "member" | "collection" | "new";
}

export interface MatchOptions extends RouteOptions {
  via: Verb | "all" | readonly Verb[];
}

export interface ScopeOptions extends SharedOptions {
  path?: string;
  as?: string;
  shallow?: boolean;
  shallowPath?: string;
  shallowPrefix?: string;
  pathNames?: { readonly new?: string; readonly edit?: string };
  only?: ResourceAction | readonly ResourceAction[];
  except?: ResourceAction | readonly ResourceAction[];
}

export interface ResourceOptions extends ScopeOptions {
  /** The name of the member's segment, in place of `id`. */
  param?: string;
  /** The singular of the name, where the usual rules get it wrong. */
  singular?: string;
  concerns?: string | readonly string[];
}

export interface MountOptions extends Omit<SharedOptions, "format"> {
  at: string;
  as?: string;
  via?: MatchOptions["via"];
}

export interface RedirectOptions
  extends Pick<UrlOptions, "host" | "protocol" | "port" | "subdomain" | "domain" | "anchor" | "params"> {
  path?: string;
  status?: number;
}

export type RedirectTarget = string | RedirectOptions | RequestFunctions["locate"];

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
export interface RouteMapper<C extends ControllerClass = never>
  extends Readonly<Record<Verb, AddRoute<C, [options?: RouteOptions]>>> {
  readonly match: AddRoute<C, [options: MatchOptions]>;
  readonly resources: AddResource;
  readonly resource: AddResource;
  root(endpoint: RedirectEndpoint | RouteHandler, options?: RouteOptions): void;
  root<Target extends ControllerClass>(controller: Target, action: ActionName<Target>, options?: RouteOptions): void;
  member(draw: Draw<C>): void;
  collection(draw: Draw<C>): void;
  namespace(name: string, draw: Draw<C>): void;
  namespace(name: string, options: ScopeOptions, draw: Draw<C>): void;
  scope(pathOrOptions: string | ScopeOptions, draw: Draw<C>): void;
  scope(path: string, options: ScopeOptions, draw: Draw<C>): void;
  controller<Target extends ControllerClass>(controller: Target, draw: Draw<Target>): void;
  constraints(constraints: Constraints, draw: Draw<C>): void;
  defaults(defaults: RouteDefaults, draw: Draw<C>): void;
  shallow(draw: Draw<C>): void;
  /** Names a group of routes for `concerns`. */
  concern(name: string, draw: (r: RouteMapper, options: ResourceOptions) => void): void;
  concerns(names: string | readonly string[], options?: ResourceOptions): void;
  mount(handler: RouteHandler, options: MountOptions): void;
  /** An endpoint for a verb: `r.get("/old/:id", r.redirect("/posts/%{id}"))`. */
  redirect(target: RedirectTarget, options?: { status?: number }): RedirectEndpoint;
  /** Adds `<name>Path` and `<name>Url`, which go to whatever `build` returns. */
  direct(name: string, build: (...args: never[]) => UrlTarget): void;
  /** Says where records of the model with this name are, for `urlFor` and forms. */
  resolve(modelName: string, build: (record: never) => UrlTarget): void;
}
