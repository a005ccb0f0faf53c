import { assertOptions } from "./chain/filters.js";
import { Controller, type ControllerClass } from "./controller.js";
import type { ControllerEnvironment } from "./environment.js";
import { Exchange } from "./exchange.js";
import { setLocale, setTimeZone } from "./localization.js";
import { planFor } from "./plan.js";
import type { RenderOptions } from "./rendering/options.js";
import { renderToString } from "./rendering/to-string.js";
import { unsentContext } from "./unsent.js";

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
  options: RenderOptions | string,
  given: DetachedRenderContext = {},
): Promise<string> {
  assertOptions(given, OPTIONS, "app.render's second argument");
  const { host: defaultHost, protocol: defaultProtocol, ...otherDefaults } = shared.defaultUrlOptions ?? {};
  const { controller = ApplicationController, host = defaultHost ?? "localhost", protocol = defaultProtocol } = given;
  const environment = { ...shared, defaultUrlOptions: otherDefaults, policy: undefined };
  const context = unsentContext(environment, { url: "/", headers: { host }, isSecure: /^https/.test(protocol ?? "") });
  const exchange = new Exchange(environment, context, planFor(controller, shared), "index");
  exchange.hasVisitor = false;
  await exchange.visitor.load();
  exchange.makeController();
  setLocale(exchange, given.locale);
  setTimeZone(exchange, given.timeZone);
  // Defined, not assigned, so that an assign may stand in for a getter such as `currentUser`.
  Object.defineProperties(exchange.controller, Object.getOwnPropertyDescriptors({ ...given.assigns }));
  return renderToString(exchange, options);
}
