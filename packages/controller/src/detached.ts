import type { RenderOptions } from "./answers/options.js";
import { renderToString } from "./answers/render.js";
import { Controller, type ControllerClass } from "./controller.js";
import { definitionOf } from "./definition/definition.js";
import { assertOptions } from "./definition/filters.js";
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
  protocol?: "http" | "https" | undefined;
  locale?: string | undefined;
  timeZone?: string | undefined;
}

const OPTIONS: ReadonlySet<string> = new Set(["controller", "assigns", "host", "protocol", "locale", "timeZone"]);

class ApplicationController extends Controller {}

export async function renderDetached(
  shared: ControllerEnvironment,
  options: RenderOptions<Controller> | string,
  given: DetachedRenderContext = {},
): Promise<string> {
  assertOptions(given, OPTIONS, "app.render's second argument");
  const { host: defaultHost, protocol: defaultProtocol, ...otherDefaults } = shared.defaultUrlOptions ?? {};
  const { controller = ApplicationController, host = defaultHost ?? "localhost", protocol = defaultProtocol } = given;
  const environment = { ...shared, defaultUrlOptions: otherDefaults };
  const routed = unsentRequest(environment, { url: "/", headers: { host }, isSecure: /^https/.test(protocol ?? "") });
  const context = new ActionContext(environment, routed, definitionOf(controller, shared).action("index"));
  // There is no visitor to give a token to.
  context.join({ fillPlaceholder: () => null });
  context.makeController();
  setLocale(context, given.locale);
  setTimeZone(context, given.timeZone);
  // Defined, not assigned, so that an assign may stand in for a getter such as `currentUser`.
  Object.defineProperties(context.controller, Object.getOwnPropertyDescriptors({ ...given.assigns }));
  return renderToString(context, options);
}
