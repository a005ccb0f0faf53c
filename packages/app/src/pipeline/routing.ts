import { ActionContext, definitionOf, dispatch } from "@millrace/controller";
import type { Request } from "@millrace/http";
import type { HandlerEndpoint, RouteMatch } from "@millrace/router";
import { andThen, isThenable, type MaybePromise } from "@millrace/support";
import type { AppRequest } from "./app-request.js";
import { sendLateFile } from "./files.js";
import { RoutingError } from "./routing-error.js";

const FORM_METHODS = ["PATCH", "PUT", "DELETE"];

function recognize({ app, request }: AppRequest, method = request.method): RouteMatch | undefined {
  return app.environment.routes.recognize(method, request.pathInfo, request);
}

function notFound(incoming: AppRequest): MaybePromise<void> {
  return andThen(sendLateFile(incoming), (isSent) => {
    if (isSent) return;
    const { method, path } = incoming.request;
    if (incoming.pass === undefined) throw new RoutingError(`No route matches ${method} ${path.slice(0, 200)}`);
    incoming.isLogged = false;
    incoming.pass();
  });
}

/** A mounted handler sees the request as it would under Express. */
function runHandler(incoming: AppRequest, { handler }: HandlerEndpoint, { mount, params }: RouteMatch): Promise<void> {
  const { request, response } = incoming;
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
      else resolve((async () => notFound(incoming))());
    };
    response.onEnd(() => resolve());
    const result = handler(raw, response.raw, next);
    if (isThenable(result)) result.then(undefined, reject);
  });
}

function answer(incoming: AppRequest, match: RouteMatch | undefined): MaybePromise<void> {
  if (match === undefined) return notFound(incoming);
  const { app, request, response } = incoming;
  const { endpoint, params } = match;
  incoming.route = match.route;
  if (endpoint.kind === "action") {
    params.controller = endpoint.controllerPath;
    params.action = endpoint.action;
    request.pathParameters = params;
    const action = definitionOf(endpoint.controller, app.environment).action(endpoint.action);
    const running = dispatch(new ActionContext(app.environment, incoming, action));
    if (running) request.keepUploadsUntil(running);
    return running;
  }
  request.pathParameters = params;
  if (endpoint.kind === "handler") return runHandler(incoming, endpoint, match);
  response.status = endpoint.status;
  response.contentType = "html";
  response.setHeader("location", endpoint.locationFor(params, request));
  return response.send();
}

/** The body is read only for an action: a mounted handler, or the app's host, reads its own. */
export function route(incoming: AppRequest): MaybePromise<void> {
  const { request } = incoming;
  const match = recognize(incoming);
  const isForAction =
    match?.endpoint.kind === "action" ||
    (request.isPost && FORM_METHODS.some((method) => recognize(incoming, method)?.endpoint.kind === "action"));
  if (!isForAction) return answer(incoming, match);
  const reading = request.readBody();
  const answerNow = (): MaybePromise<void> =>
    answer(incoming, request.method === request.originalMethod ? match : recognize(incoming));
  return reading ? reading.then(answerNow) : answerNow();
}
