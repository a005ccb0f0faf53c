import { isPersisted, isRecord, modelNameOf } from "@millrace/model";
import { assertNotFromRequest, describeValue, didYouMean, isPlainObject } from "@millrace/support";
import { ActionIndex } from "./action-index.js";
import { UrlGenerationError } from "./errors.js";
import { NamedRoute } from "./named-route.js";
import { originOf } from "./origin.js";
import { type RouteList, routeNameOf } from "./route-list.js";
import type { UrlContext, UrlOptions } from "./types.js";
import { type UrlForm, wantsOrigin } from "./url-builder.js";

/** Turns records, lists and options into URLs. */
export class UrlResolver {
  readonly named = new Map<string, NamedRoute>();
  readonly #list: RouteList;
  readonly #actions: ActionIndex;

  constructor(list: RouteList) {
    this.#list = list;
    this.#actions = new ActionIndex(list.routes);
    for (const [name, route] of list.named) this.named.set(name, new NamedRoute(route));
  }

  urlFor(target: unknown, options: UrlOptions | undefined, context: UrlContext, form: UrlForm): string {
    if (typeof target === "string") return target;
    assertNotFromRequest(target, "urlFor");
    assertNotFromRequest(options, "urlFor");
    if (target === undefined || target === null || isPlainObject(target)) {
      return this.#actions.build({ ...target, ...options }, context, form);
    }
    return this.polymorphic(target, options, context, form);
  }

  polymorphic(target: unknown, given: UrlOptions | undefined, context: UrlContext, form: UrlForm): string {
    assertNotFromRequest(target, "polymorphicUrl");
    assertNotFromRequest(given, "polymorphicUrl");
    const items: unknown[] = Array.isArray(target) ? target.filter((item) => item != null) : [target];
    let options = given;
    if (items.length > 1 && isPlainObject(items.at(-1))) {
      assertNotFromRequest(items.at(-1), "polymorphicUrl");
      options = { ...(items.pop() as UrlOptions), ...given };
    }
    const { action, ...rest } = options ?? {};
    const [only] = items;
    if (this.#list.resolvers.size > 0 && items.length === 1 && action === undefined && isRecord(only)) {
      const resolve = this.#list.resolvers.get(modelNameOf(only).name);
      if (resolve) return this.built(resolve(only), rest, context, form);
    }
    const { name, records } = describeTarget(items, action);
    const route = this.named.get(name);
    if (!route) return this.#direct(name, records, rest, context, form);
    // A singular resource has no segment for its record.
    const args = records.slice(0, route.route.info.segments.filter((segment) => segment !== "format").length);
    const isPlain = options === undefined && form !== "url" && context.defaults === undefined;
    return (isPlain ? route.plainPath(args) : undefined) ?? route.build([...args, rest], context, form);
  }

  /** The URL for what a `direct` or `resolve` function returned. */
  built(target: unknown, options: UrlOptions, context: UrlContext, form: UrlForm): string {
    if (typeof target !== "string") return this.urlFor(target, options, context, form);
    if (form === "path") return target.replace(/^[a-z][a-z\d+.-]*:\/\/[^/?#]*\/*/i, "/");
    const needsOrigin = target.startsWith("/") && wantsOrigin(form, options);
    return needsOrigin ? originOf({ ...context.defaults, ...options }, context) + target : target;
  }

  #direct(name: string, records: object[], options: UrlOptions, context: UrlContext, form: UrlForm): string {
    const build = this.#list.direct.get(name);
    if (build) return this.built(build(...records), options, context, form);
    const hint = didYouMean(name, this.named.keys()) || " Add its resources to the routes, or pass a URL.";
    throw new UrlGenerationError(`There is no route named ${describeValue(name)}.${hint}`);
  }
}

/** `["admin", post, comment]` means the route `adminPostComment`, with the two records. */
function describeTarget(items: readonly unknown[], action: unknown): { name: string; records: object[] } {
  const words = action === undefined ? [] : [String(action)];
  const records: object[] = [];
  for (const [index, item] of (items.length > 0 ? items : [undefined]).entries()) {
    if (typeof item === "string") {
      words.push(item);
      continue;
    }
    if (typeof item !== "function" && !isRecord(item)) {
      throw new UrlGenerationError(
        `Cannot make a URL from ${describeValue(item)}. Pass a record, or record("Post", row) for a database row.`,
      );
    }
    const isLast = index === items.length - 1;
    const isMember = typeof item !== "function" && (!isLast || isPersisted(item));
    const isNewForm = words[0] === "new";
    const { routeKey, singularRouteKey } = modelNameOf(item);
    words.push(isMember || !isLast || isNewForm ? singularRouteKey : routeKey);
    if (isMember && !(isLast && isNewForm)) records.push(item);
  }
  return { name: routeNameOf(words), records };
}
