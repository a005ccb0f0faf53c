import { ArgumentError, describeValue, didYouMean } from "@millrace/support";
import type {
  Constraints,
  Draw,
  MatchOptions,
  MountOptions,
  RedirectTarget,
  ResourceOptions,
  RouteDefaults,
  RouteMapper,
  RouteOptions,
  ScopeOptions,
  Verb,
} from "./mapper-types.js";
import { joinPaths } from "./pattern.js";
import { redirectEndpoint } from "./redirect.js";
import { pathNameOf, resourceScope, standardRoutes } from "./resource.js";
import { actionEndpoint, assertController, checkOptions, readTarget, verbsOf } from "./route-arguments.js";
import { type RouteList, routeNameOf, type TargetBuilder } from "./route-list.js";
import { moveTo, type Scope, withScopeOptions, withSharedOptions } from "./scope.js";
import type { ControllerClass, Endpoint, RedirectEndpoint, RouteHandler } from "./types.js";

type OptionsAndBlock<Options> = [draw?: Draw] | [options: Options, draw?: Draw];

function split<Options>([first, second]: OptionsAndBlock<Options>): [Options, Draw | undefined] {
  return typeof first === "function" ? [{} as Options, first as Draw] : [(first ?? {}) as Options, second];
}

/** Inside a resource, these actions add nothing to the path or the name of their place. */
const CANONICAL_ACTIONS = ["index", "create", "new", "show", "update", "destroy"];

/** The route DSL. Each block gets a mapper of its own, so a scope never has to be undone. */
export class Mapper implements RouteMapper {
  readonly #list: RouteList;
  readonly #scope: Scope;

  constructor(list: RouteList, scope: Scope) {
    this.#list = list;
    this.#scope = scope;
  }

  get(path: string, ...args: unknown[]): void {
    this.#route("get", path, args);
  }

  post(path: string, ...args: unknown[]): void {
    this.#route("post", path, args);
  }

  put(path: string, ...args: unknown[]): void {
    this.#route("put", path, args);
  }

  patch(path: string, ...args: unknown[]): void {
    this.#route("patch", path, args);
  }

  delete(path: string, ...args: unknown[]): void {
    this.#route("delete", path, args);
  }

  options(path: string, ...args: unknown[]): void {
    this.#route("options", path, args);
  }

  head(path: string, ...args: unknown[]): void {
    this.#route("head", path, args);
  }

  match(path: string, ...args: unknown[]): void {
    this.#route("match", path, args);
  }

  root(...args: unknown[]): void {
    const { endpoint, options = {} } = readTarget("/", args, this.#scope.controller, "root");
    checkOptions(options, "route", "root");
    // A resource's root is its collection's path. Its members' own would hide `show`.
    const place = this.#scope.isAtResource ? this.#scope.resource!.collection : undefined;
    const scope = place ? { ...this.#scope, path: place.path, namePrefix: place.nameSuffix } : this.#scope;
    this.#add(scope, "", "root", ["GET"], endpoint, options as RouteOptions);
  }

  mount(handler: RouteHandler, options: MountOptions): void {
    checkOptions(options, "mount", "mount");
    if (typeof handler !== "function" || typeof options.at !== "string") {
      throw new ArgumentError('mount needs a function and its path, as in mount(handler, { at: "/api" }).');
    }
    const verbs = verbsOf(options.via ?? "all", "mount");
    const endpoint: Endpoint = { kind: "handler", handler, isMounted: true };
    this.#add(this.#scope, options.at, undefined, verbs, endpoint, { ...options, format: false });
  }

  redirect(target: RedirectTarget, options?: { status?: number }): RedirectEndpoint {
    return redirectEndpoint(target, options);
  }

  resources(name: string, controller: ControllerClass, ...rest: OptionsAndBlock<ResourceOptions>): void {
    this.#resource("resources", name, controller, ...split(rest));
  }

  resource(name: string, controller: ControllerClass, ...rest: OptionsAndBlock<ResourceOptions>): void {
    this.#resource("resource", name, controller, ...split(rest));
  }

  member(draw: Draw): void {
    this.#within(moveTo(this.#scope, "member"), draw);
  }

  collection(draw: Draw): void {
    this.#within(moveTo(this.#scope, "collection"), draw);
  }

  namespace(name: string, ...rest: OptionsAndBlock<ScopeOptions>): void {
    const [options, draw] = split(rest);
    this.scope({ path: pathNameOf(name), as: name, ...options }, draw);
  }

  scope(first: string | ScopeOptions, ...rest: OptionsAndBlock<ScopeOptions>): void {
    const [more, draw] = split(rest);
    const options = typeof first === "string" ? { path: first, ...more } : first;
    checkOptions(options, "scope", "scope");
    this.#list.checkingConstraints(options, () => this.#within(withScopeOptions(this.#scope, options), draw));
  }

  controller<Target extends ControllerClass>(controller: Target, draw: Draw<Target>): void {
    assertController(controller, "controller");
    this.#within({ ...this.#scope, controller }, draw as Draw);
  }

  constraints(constraints: Constraints, draw: Draw): void {
    this.scope({ constraints }, draw);
  }

  defaults(defaults: RouteDefaults, draw: Draw): void {
    this.scope({ defaults }, draw);
  }

  shallow(draw: Draw): void {
    this.scope({ shallow: true }, draw);
  }

  concern(name: string, draw: (r: RouteMapper, options: ResourceOptions) => void): void {
    this.#list.concerns.set(name, draw);
  }

  concerns(names: string | readonly string[], options: ResourceOptions = {}): void {
    for (const name of [names].flat()) {
      const draw = this.#list.concerns.get(name);
      if (!draw) {
        const hint = didYouMean(name, this.#list.concerns.keys()) || " Declare it with concern before it is used.";
        throw new ArgumentError(`There is no concern named ${describeValue(name)}.${hint}`);
      }
      draw(this, options);
    }
  }

  direct(name: string, build: (...args: never[]) => unknown): void {
    this.#list.addDirect(routeNameOf([name]), build as TargetBuilder);
  }

  resolve(modelName: string, build: (record: never) => unknown): void {
    this.#list.resolvers.set(modelName, build as TargetBuilder);
  }

  #within(scope: Scope, draw: Draw | undefined): void {
    if (typeof draw !== "function") throw new ArgumentError("A group of routes needs a function as its last argument.");
    drawRoutes(this.#list, scope, draw);
  }

  #route(verb: Verb | "match", path: string, args: readonly unknown[]): void {
    const call = `${verb}(${describeValue(path)})`;
    if (typeof path !== "string") throw new ArgumentError(`${call} needs a path as its first argument.`);
    const { endpoint, options: given = {} } = readTarget(path, args, this.#scope.controller, call);
    checkOptions(given, verb === "match" ? "match" : "route", call);
    const options = given as Partial<MatchOptions>;
    const verbs = verbsOf(verb === "match" ? options.via : verb, call);
    const on = options.on ?? (this.#scope.isAtResource && this.#scope.resource!.isSingular ? "member" : undefined);
    const scope = on ? moveTo(this.#scope, on) : this.#scope;
    const isCanonical = scope.nameSuffix.length > 0 && typeof args[0] !== "string" && CANONICAL_ACTIONS.includes(path);
    const ownPath = isCanonical ? "" : path;
    this.#add(
      scope,
      ownPath,
      /^[\w/-]*$/.test(ownPath) ? joinPaths(ownPath).slice(1) : undefined,
      verbs,
      endpoint,
      options,
    );
  }

  #add(
    outer: Scope,
    path: string,
    derivedName: string | undefined,
    verbs: readonly string[],
    endpoint: Endpoint,
    options: RouteOptions,
  ): void {
    const scope = { ...withSharedOptions(outer, options), path: joinPaths(outer.path, path) };
    const ownName = options.as === undefined ? derivedName : options.as;
    const name =
      typeof ownName === "string" ? routeNameOf([...scope.namePrefix, ownName, ...scope.nameSuffix]) : undefined;
    const isNameChosen = options.as !== undefined;
    this.#list.checkingConstraints(options, () => this.#list.add({ name, verbs, endpoint, scope }, isNameChosen));
  }

  #resource(kind: string, name: string, controller: unknown, options: ResourceOptions, draw: Draw | undefined): void {
    const call = `${kind}(${describeValue(name)})`;
    assertController(controller, call);
    checkOptions(options, "resource", call);
    const inner = resourceScope(this.#scope, name, controller, options, kind === "resource");
    // `only` and `except` pass down from a scope, but not from one resource to those inside it.
    const blockScope = { ...inner, actions: this.#scope.actions };
    this.#list.checkingConstraints(options, () => {
      if (draw) this.#within(blockScope, draw);
      if (options.concerns) new Mapper(this.#list, blockScope).concerns(options.concerns);
      for (const { action, verb, scope, ownName } of standardRoutes(inner)) {
        const endpoint = actionEndpoint(controller, action, inner.actions.only === undefined);
        this.#add(scope, "", ownName, [verb], endpoint, {});
      }
    });
  }
}

export function drawRoutes(list: RouteList, scope: Scope, draw: Draw): void {
  const result: unknown = draw(new Mapper(list, scope));
  if (result instanceof Promise) {
    throw new ArgumentError("Routes are declared at once, so a block cannot be async. Await before defineRoutes.");
  }
}
