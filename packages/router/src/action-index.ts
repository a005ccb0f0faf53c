import { toParam } from "@millrace/model";
import { describeValue, didYouMean } from "@millrace/support";
import { controllerPathOf } from "./controller-path.js";
import { UrlGenerationError } from "./errors.js";
import type { Route } from "./route.js";
import type { ControllerClass, UrlContext, UrlOptions } from "./types.js";
import { buildUrl, segmentValues, type UrlForm } from "./url-builder.js";

/** A route whose default is another value would drop the option without a word. */
function contradictsDefaults({ info }: Route, options: UrlOptions): boolean {
  return Object.entries(info.defaults).some(
    ([key, value]) => options[key] !== undefined && !info.segments.includes(key) && toParam(options[key]) !== value,
  );
}

/** Makes URLs from `{ controller, action }`. */
export class ActionIndex {
  readonly #routes = new Map<string, Route[]>();

  constructor(routes: readonly Route[]) {
    for (const route of routes) {
      const { endpoint } = route.info;
      if (endpoint.kind !== "action") continue;
      const key = `${endpoint.controllerPath}#${endpoint.action}`;
      if (!this.#routes.has(key)) this.#routes.set(key, []);
      this.#routes.get(key)!.push(route);
    }
  }

  build({ controller, action, ...options }: UrlOptions, context: UrlContext, form: UrlForm): string {
    const { current } = context;
    const key = this.#keyOf(controller, action ?? (controller ? "index" : current?.action), context);
    const id = current?.params.id;
    const keepsId = id !== undefined && key === `${current!.controller}#${current!.action}` && !("id" in options);
    const withId = (route: Route): UrlOptions =>
      keepsId && route.info.segments.includes("id") ? { id, ...options } : options;

    let best: Route | undefined;
    let bestScore = -1;
    let problem = "its routes have other defaults";
    for (const route of this.#routes.get(key)!) {
      if (contradictsDefaults(route, options)) continue;
      const values = segmentValues(route, { ...context.defaults, ...withId(route) }, current?.params);
      if (typeof values === "string") problem = `for ${route.info.pattern}, ${values}`;
      else if (values.size > bestScore) [best, bestScore] = [route, values.size];
    }
    if (!best) throw new UrlGenerationError(`Cannot make a URL for ${key}: ${problem}.`);
    return buildUrl(best, withId(best), context, form);
  }

  /** As in Rails, a controller's name is first sought in the current namespace, unless it starts with a slash. */
  #keyOf(controller: unknown, action: unknown, { current }: UrlContext): string {
    const name = typeof controller === "function" ? `/${controllerPathOf(controller as ControllerClass)}` : controller;
    const path = name ?? (current && `/${current.controller}`);
    if (typeof path !== "string" || typeof action !== "string") {
      throw new UrlGenerationError(
        'A URL from options needs a controller and an action. For a database row, use record("Post", row).',
      );
    }
    const folder = current?.controller.replace(/[^/]*$/, "") ?? "";
    const keys = (path.startsWith("/") ? [path.slice(1)] : [folder + path, path]).map((each) => `${each}#${action}`);
    const key = keys.find((each) => this.#routes.has(each));
    if (key !== undefined) return key;
    const wanted = keys.at(-1)!;
    throw new UrlGenerationError(
      `No route leads to ${describeValue(wanted)}.${didYouMean(wanted, this.#routes.keys())}`,
    );
  }
}
