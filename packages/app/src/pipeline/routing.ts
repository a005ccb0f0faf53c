import { type ControllerClass, dispatch } from "@millrace/controller";
import type { Request } from "@millrace/http";
import type { HandlerEndpoint, RouteMatch } from "@millrace/router";
import { andThen, isThenable, type MaybePromise } from "@millrace/support";
import type { Cycle } from "./cycle.js";
import { sendLateFile } from "./files.js";
import { RoutingError } from "./routing-error.js";

const FORM_METHODS = ["PATCH", "PUT", "DELETE"];

function recognize({ app, request }: Cycle, method = request.method): RouteMatch | undefined {
  return app.environment.routes.recognize(method, request.pathInfo, request);
}

function notFound(cycle: Cycle): MaybePromise<void> {
  return andThen(sendLateFile(cycle), (isSent) => {
    if (isSent) return;
    const { method, path } = cycle.request;
    if (cycle.pass === undefined) throw new RoutingError(`No route matches ${method} ${path.slice(0, 200)}`);
    cycle.isLogged = false;
    cycle.pass();
  });
}

/** A mounted handler sees the request as it would under Express. */
function runHandler(cycle: Cycle, { handler }: HandlerEndpoint, { mount, params }: RouteMatch): Promise<void> {
  const { request, response } = cycle;
  const raw: Request["raw"] & { baseUrl?: string; originalUrl?: string } = request.raw;
  const { url, baseUrl } = raw;
  Object.assign(raw, { params, originalUrl: raw.originalUrl ?? url });
  if (mount) {
    raw.url = mount.rest + (request.queryString === "" ? "" : `?${request.queryString}`);
    raw.baseUrl = request.basePath + mount.path;
  }
  return new Promise((resolve, reject) => {
    const next = (error?: unknown): void => {
      Object.assign(raw, { url, baseUrl });
      if (error) reject(error);
      else resolve((async () => notFound(cycle))());
    };
    response.onEnd(() => resolve());
    const result = handler(raw, response.raw, next);
    if (isThenable(result)) result.then(undefined, reject);
  });
}

function answer(cycle: Cycle, match: RouteMatch | undefined): MaybePromise<void> {
  if (match === undefined) return notFound(cycle);
  const { app, request, response } = cycle;
  const { endpoint, params } = match;
  cycle.route = match.route;
  if (endpoint.kind === "action") {
    params.controller = endpoint.controllerPath;
    params.action = endpoint.action;
    request.pathParameters = params;
    const running = dispatch(app.environment, cycle, endpoint.controller as ControllerClass, endpoint.action);
    if (running) request.keepUploadsUntil(running);
    return running;
  }
  request.pathParameters = params;
  if (endpoint.kind === "handler") return runHandler(cycle, endpoint, match);
  response.status = endpoint.status;
  response.contentType = "html";
  response.setHeader("location", endpoint.locationFor(params, request));
  return response.send();
}

/** The body is read only for an action: a mounted handler, or the app's host, reads its own. */
export function route(cycle: Cycle): MaybePromise<void> {
  const { request } = cycle;
  const match = recognize(cycle);
  const isForAction =
    match?.endpoint.kind === "action" ||
    (request.isPost && FORM_METHODS.some((method) => recognize(cycle, method)?.endpoint.kind === "action"));
  if (!isForAction) return answer(cycle, match);
  const reading = request.readBody();
  const answerNow = (): MaybePromise<void> =>
    answer(cycle, request.method === request.originalMethod ? match : recognize(cycle));
  return reading ? reading.then(answerNow) : answerNow();
}
