import type { CacheKey } from "@millrace/caching";
import type { UrlTarget } from "@millrace/router";
import { ArgumentError, describeValue } from "@millrace/support";
import type { RenderOptions } from "./answers/options.js";
import { renderToString } from "./answers/render.js";
import { Controller, type ControllerClass } from "./controller.js";
import { definitionOf } from "./definition/definition.js";
import { assertOptions } from "./definition/filters.js";
import { expireAction } from "./features/caching/actions.js";
import { expireFragment } from "./features/caching/fragments.js";
import { cachePage, expirePage } from "./features/caching/pages.js";
import { ActionContext } from "./request/action-context.js";
import type { ControllerEnvironment } from "./request/environment.js";
import { setLocale, setTimeZone } from "./request/localization.js";
import { unsentRequest } from "./request/unsent.js";

/** Stands in for the request when mail or a job renders a template. */
export interface DetachedRenderContext {
  /** Gives the folders, layout and helpers. None of its callbacks run. */
  controller?: ControllerClass | undefined;
  /** Fields for the templates' `this`. */
  assigns?: object | undefined;
  /** The host of URLs, with any port. By default that of `defaultUrlOptions`, or else `localhost`. */
  host?: string | undefined;
  /** The protocol of URLs. By default that of `defaultUrlOptions`, or else `"http"`. */
  protocol?: "http" | "https" | undefined;
  /** The prefix of an app that is mounted below the root, such as `"/shop"`. Default: `defaultUrlOptions.scriptName`. */
  basePath?: string | undefined;
  /** Default: the app's default locale. */
  locale?: string | undefined;
  /** An IANA name. Default: the app's `timeZone`. */
  timeZone?: string | undefined;
}

const OPTIONS: ReadonlySet<string> = new Set("controller assigns host protocol basePath locale timeZone".split(" "));

class ApplicationController extends Controller {}

function detachedContext(shared: ControllerEnvironment, given: DetachedRenderContext, owner: string): ActionContext {
  assertOptions(given, OPTIONS, owner);
  const { host: defaultHost, protocol: defaultProtocol, ...otherDefaults } = shared.defaultUrlOptions ?? {};
  const { controller = ApplicationController, host = defaultHost ?? "localhost", protocol = defaultProtocol } = given;
  const basePath = (given.basePath ?? otherDefaults.scriptName)?.replace(/\/$/, "");
  if (basePath && !/^\/[^/?#]/.test(basePath)) {
    throw new ArgumentError(`basePath must be a path such as "/shop", not ${describeValue(basePath)}.`);
  }
  const environment = {
    ...shared,
    defaultUrlOptions: { ...otherDefaults, ...(basePath !== undefined && { scriptName: basePath }) },
  };
  const isSecure = /^https/.test(protocol ?? "");
  const routed = unsentRequest(environment, { url: "/", headers: { host }, isSecure, basePath });
  const context = new ActionContext(environment, routed, definitionOf(controller, shared).action("index"));
  // There is no visitor to give a token to.
  context.join({ fillPlaceholder: () => null });
  context.makeController();
  setLocale(context, given.locale);
  setTimeZone(context, given.timeZone);
  // Defined, not assigned, so that an assign may stand in for a getter such as `currentUser`.
  Object.defineProperties(context.controller, Object.getOwnPropertyDescriptors({ ...given.assigns }));
  return context;
}

export async function renderDetached(
  environment: ControllerEnvironment,
  options: RenderOptions<Controller> | string,
  given: DetachedRenderContext = {},
): Promise<string> {
  return renderToString(detachedContext(environment, given, "app.render's second argument"), options);
}

/** The site whose caches are meant. Each is needed only where it differs from `defaultUrlOptions`. */
type Site = Pick<DetachedRenderContext, "host" | "protocol" | "basePath">;

/** A controller's ways to change the caches, for jobs, scripts and records' callbacks. */
export interface DetachedCaches {
  /** Removes the fragments with this key, in every template, locale, format and variant. */
  expireFragment(key: CacheKey): Promise<void>;
  /** Removes an action's entries. They are kept by host, so it needs one: in a full URL, `site` or `defaultUrlOptions`. */
  expireAction(target: UrlTarget, site?: Site): Promise<void>;
  /** Removes a cached page's file. */
  expirePage(target: UrlTarget, site?: Site): Promise<void>;
  /** Writes a page's file, such as the result of `render`. */
  cachePage(content: string | Uint8Array, target: UrlTarget, site?: Site): Promise<void>;
}

export function detachedCaches(environment: ControllerEnvironment): DetachedCaches {
  const contextFor = (site: Site = {}): ActionContext => detachedContext(environment, site, "A cache's site");
  return {
    expireFragment: async (key) => expireFragment(contextFor(), key),
    async expireAction(target, site) {
      const ownHost = typeof target === "string" ? /^https?:\/\//i.test(target) : "host" in target;
      if (!ownHost && (site?.host ?? environment.defaultUrlOptions?.host) === undefined) {
        throw new ArgumentError("app.expireAction needs a host. Pass { host }, or set defaultUrlOptions.host.");
      }
      return expireAction(contextFor(site), target);
    },
    expirePage: async (target, site) => expirePage(contextFor(site), target),
    cachePage: async (content, target, site) => cachePage(contextFor(site), content, target),
  };
}
