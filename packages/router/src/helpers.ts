import { assertNotFromRequest, isPlainObject } from "@millrace/support";
import type { NamedRoute } from "./named-route.js";
import { originOf } from "./origin.js";
import type { RouteList, TargetBuilder } from "./route-list.js";
import type { RouteHelpers, UrlContext, UrlOptions } from "./types.js";
import type { UrlForm } from "./url-builder.js";
import { UrlResolver } from "./url-resolver.js";

const CONTEXT = Symbol("context");
const ORIGIN = Symbol("origin");

interface Bound {
  readonly [CONTEXT]: UrlContext;
  /** The origin of URLs that have no options, once one has been made. */
  [ORIGIN]: string | undefined;
}

type Helper = (this: Bound, ...args: never[]) => string;

function pathHelper(route: NamedRoute): Helper {
  return function (this: Bound, ...args: unknown[]): string {
    const context = this[CONTEXT];
    return (context.defaults === undefined ? route.plainPath(args) : undefined) ?? route.build(args, context, "path");
  };
}

function urlHelper(route: NamedRoute): Helper {
  const hasDefaults = Object.keys(route.route.info.defaults).length > 0;
  return function (this: Bound, ...args: unknown[]): string {
    const context = this[CONTEXT];
    const path = context.defaults === undefined && !hasDefaults ? route.plainPath(args) : undefined;
    if (path === undefined) return route.build(args, context, "url");
    this[ORIGIN] ??= originOf({}, context);
    return this[ORIGIN] + path;
  };
}

function directHelper(resolver: UrlResolver, build: TargetBuilder, form: UrlForm): Helper {
  return function (this: Bound, ...args: unknown[]): string {
    const last = args.at(-1);
    assertNotFromRequest(last, "A URL helper");
    return resolver.built(build(...args), isPlainObject(last) ? last : {}, this[CONTEXT], form);
  };
}

function urlForHelper(resolver: UrlResolver, form: UrlForm): Helper {
  return function (this: Bound, target?: unknown, options?: UrlOptions): string {
    return resolver.urlFor(target, options, this[CONTEXT], form);
  };
}

function polymorphicHelper(resolver: UrlResolver, action: string | undefined, form: UrlForm): Helper {
  return function (this: Bound, target: unknown, options?: UrlOptions): string {
    assertNotFromRequest(options, "polymorphicUrl");
    return resolver.polymorphic(target, action ? { ...options, action } : options, this[CONTEXT], form);
  };
}

function helpersOf(list: RouteList): Record<string, Helper> {
  const resolver = new UrlResolver(list);
  const helpers: Record<string, Helper> = {
    urlFor: urlForHelper(resolver, "url"),
    pathFor: urlForHelper(resolver, "either"),
  };
  for (const [suffix, form] of [
    ["Path", "path"],
    ["Url", "url"],
  ] as const) {
    helpers[`polymorphic${suffix}`] = polymorphicHelper(resolver, undefined, form);
    helpers[`newPolymorphic${suffix}`] = polymorphicHelper(resolver, "new", form);
    helpers[`editPolymorphic${suffix}`] = polymorphicHelper(resolver, "edit", form);
    for (const [name, route] of resolver.named)
      helpers[name + suffix] = (form === "path" ? pathHelper : urlHelper)(route);
    for (const [name, build] of list.direct) helpers[name + suffix] = directHelper(resolver, build, form);
  }
  return helpers;
}

export interface HelperSet {
  readonly names: readonly string[];
  bind(context: UrlContext): RouteHelpers;
}

/** Puts an app's helpers on one prototype, so that binding them to a request costs one small object. */
export function createHelperSet(list: RouteList): HelperSet {
  class BoundHelpers implements Bound {
    readonly [CONTEXT]: UrlContext;
    [ORIGIN]: string | undefined;

    constructor(context: UrlContext) {
      this[CONTEXT] = context;
    }
  }
  const helpers = helpersOf(list);
  Object.assign(BoundHelpers.prototype, helpers);
  return {
    names: Object.keys(helpers),
    bind: (context: UrlContext): RouteHelpers => new BoundHelpers(context) as unknown as RouteHelpers,
  };
}
