import { createHelperSet } from "./helpers.js";
import { drawRoutes } from "./mapper.js";
import type { RouteMapper } from "./mapper-types.js";
import { Recognizer } from "./recognizer.js";
import { RouteList } from "./route-list.js";
import { ROOT_SCOPE } from "./scope.js";
import type { RouteHelpers, RouteMatch, RouteRequest, Routes, UrlContext } from "./types.js";

/**
 * Declares an app's routes. Of those that match a request, the first declared wins.
 *
 * @example
 * export const routes = defineRoutes((r) => {
 *   r.root(PostsController, "index");
 *   r.resources("posts", PostsController);
 *   r.get("/about", PagesController, "about");
 * });
 */
export function defineRoutes(draw: (r: RouteMapper) => void): Routes {
  const list = new RouteList();
  drawRoutes(list, ROOT_SCOPE, draw);
  const recognizer = new Recognizer(list.routes);
  const helpers = createHelperSet(list);
  return {
    table: list.routes.map((route) => route.info),
    helperNames: helpers.names,
    recognize: (method: string, path: string, request?: RouteRequest): RouteMatch | undefined =>
      recognizer.recognize(method, path, request),
    helpersFor: (context: UrlContext = {}): RouteHelpers => helpers.bind(context),
  };
}
