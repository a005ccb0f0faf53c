import type { Request } from "@millrace/http";
import { MillraceError, toError } from "@millrace/support";
import { developmentPage } from "../error-pages/development-page.js";
import { reasonOf } from "../error-pages/public-pages.js";
import { filteredParams, filteredPath } from "../logging/filtered-request.js";
import type { AppRequest } from "./app-request.js";
import { BlockedHostError } from "./hosts.js";
import { RoutingError } from "./routing-error.js";

/** Another library's `status` may be that of some upstream server, so only the app's own list is believed. */
function statusOf(error: unknown, listed: ReadonlyMap<string, number>): number {
  for (let each = Object.getPrototypeOf(error); each !== null; each = Object.getPrototypeOf(each)) {
    const status = listed.get(each.constructor?.name);
    if (status !== undefined) return status;
  }
  if (!(error instanceof MillraceError)) return 500;
  return error.status === 500 && error.name === "TemplateError" && error.cause instanceof Error
    ? statusOf(error.cause, listed)
    : error.status;
}

function wantsJson(request: Request): boolean {
  const acceptsAnything = (request.headers.accept ?? "*/*") === "*/*";
  if (request.path.endsWith(".json") || (acceptsAnything && request.mediaType === "application/json")) return true;
  try {
    return request.format === "json";
  } catch {
    return request.headers.accept?.startsWith("application/json") ?? false;
  }
}

function bodyFor(
  { app, controller, request }: AppRequest,
  error: Error,
  status: number,
): [format: string, body: string] {
  const isDetailed = app.env === "development";
  // Whoever names a foreign host must learn nothing of the code.
  if (isDetailed && error instanceof BlockedHostError) return ["text", error.message];
  if (wantsJson(request)) {
    const details = isDetailed && { exception: error.name, message: error.message, stack: error.stack?.split("\n") };
    return ["json", JSON.stringify({ status, error: reasonOf(status), ...details })];
  }
  if (!isDetailed) return ["html", app.errorPages.pageFor(status)];
  const params = filteredParams(request, app.filter);
  const facts = {
    Request: `${request.method} ${filteredPath(request, app.filter)}`,
    Action: controller && `${controller.controllerPath}#${controller.actionName}`,
    Params: params && JSON.stringify(params, null, 2),
    "Request id": request.requestId,
  };
  const routes = error instanceof RoutingError ? app.environment.routes.table : undefined;
  return ["html", developmentPage({ error, status, root: app.root, request: facts, routes })];
}

async function sendErrorPage(incoming: AppRequest, error: Error, status: number): Promise<void> {
  const { request, response } = incoming;
  response.reopen();
  const [format, body] = bodyFor(incoming, error, status);
  response.status = status;
  response.contentType = format;
  response.noStore();
  // What remains of a refused body is not worth reading.
  if (!request.raw.complete && (status === 413 || status === 408)) response.setHeader("connection", "close");
  await response.send(body);
}

/** Answers an error that nothing handled, and reports it if it is the server's. Never throws. */
export function respondToError(incoming: AppRequest, thrown: unknown): void {
  const { response } = incoming;
  const error = toError(thrown);
  if (incoming.isDeparture(error)) return incoming.noteHandled(error);
  const status = statusOf(error, incoming.app.errorStatuses);
  if (status >= 500 || response.headersSent) {
    response.recordOutcome("failed", error);
    incoming.report(error, "request");
  } else {
    incoming.refusal = error;
    incoming.noteHandled(error);
  }
  if (response.headersSent) return response.cutShort(error);
  sendErrorPage(incoming, error, status).catch((failure: unknown) => {
    incoming.report(toError(failure), "request");
    if (response.headersSent) response.cutShort(failure);
    else response.raw.writeHead(500, { "cache-control": "no-store" }).end();
  });
}
