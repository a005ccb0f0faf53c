import { type Channel, channel } from "node:diagnostics_channel";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { PublicRequest as Request, PublicResponse as Response } from "@millrace/http";
import type { MaybePromise } from "@millrace/support";
import type { AppParts } from "../parts.js";
import { swapPromiseOwner } from "../server/rejections.js";
import { AppRequest } from "./app-request.js";
import { respondToError } from "./error-response.js";
import { sendStaticFile } from "./files.js";
import { assertAllowedHost } from "./hosts.js";
import { runMiddleware } from "./middleware.js";
import { route } from "./routing.js";

/** The message on the `millrace.request` channel, sent as a request arrives. `response.onEnd` tells of its end. */
export interface RequestTrace {
  /** The request. */
  readonly request: Request;
  /** Its response. */
  readonly response: Response;
  /** The pattern of the route, such as `/posts/:id`, once one has matched. */
  readonly route: string | undefined;
  /** Has the request handled inside `wrapper`, which must call `run` at once. It suits a tracer's context. */
  enclose(wrapper: (run: () => void) => void): void;
}

const requestChannel: Channel = channel("millrace.request");

/** Runs one stage of a request as the owner of its promises, and turns any failure into an error response. */
function attempt(incoming: AppRequest, stage: (incoming: AppRequest) => MaybePromise<void>): void {
  const previous = swapPromiseOwner(incoming);
  try {
    stage(incoming)?.then(undefined, (thrown: unknown) => respondToError(incoming, thrown));
  } catch (thrown) {
    respondToError(incoming, thrown);
  } finally {
    swapPromiseOwner(previous);
  }
}

function serve(incoming: AppRequest): MaybePromise<void> {
  const sending = incoming.app.services.serve(incoming.request, incoming.response) || sendStaticFile(incoming);
  if (typeof sending !== "boolean") return sending.then((isSent) => (isSent ? undefined : route(incoming)));
  return sending ? undefined : route(incoming);
}

/** A load balancer asks by address and over plain HTTP, so neither `hosts` nor `forceSsl` applies. */
function checkHealth(incoming: AppRequest): MaybePromise<void> {
  const { app, request, response } = incoming;
  incoming.isLogged = false;
  const own = app.environment.routes.recognize("GET", request.pathInfo, request)?.route;
  if (own?.pattern.startsWith(request.pathInfo)) return route(incoming);
  response.contentType = "text";
  response.noStore();
  return response.send("OK");
}

function admit(incoming: AppRequest): MaybePromise<void> {
  const { app, request, response } = incoming;
  if (request.pathInfo === app.healthCheck && (request.isGet || request.isHead)) return checkHealth(incoming);
  request.assertWellFormed();
  if (app.allowsHost) assertAllowedHost(request, app.allowsHost);
  if (app.guardSsl?.(response)) return;
  if (app.middleware.length === 0) return serve(incoming);
  const { url, method } = request.raw;
  const resume = (): MaybePromise<void> => {
    if (request.raw.url === url && request.raw.method === method) return serve(incoming);
    incoming.restart();
    return app.guardSsl?.(incoming.response) ? undefined : serve(incoming);
  };
  runMiddleware(app.middleware, request.raw, response.raw, {
    passed: () => attempt(incoming, resume),
    failed: (error) => respondToError(incoming, error),
  });
}

function admitObserved(incoming: AppRequest): void {
  let run = (): void => attempt(incoming, admit);
  const message: RequestTrace = {
    get request(): Request {
      return incoming.request;
    },
    get response(): Response {
      return incoming.response;
    },
    get route(): string | undefined {
      return incoming.route?.pattern.replace("(.:format)", "");
    },
    enclose(wrapper): void {
      const inner = run;
      run = () => wrapper(inner);
    },
  };
  requestChannel.runStores(message, () => run());
}

export function handle(
  app: AppParts,
  raw: IncomingMessage,
  rawResponse: ServerResponse,
  pass?: () => void,
): AppRequest {
  const incoming = new AppRequest(app, raw, rawResponse, pass);
  if (requestChannel.hasSubscribers) admitObserved(incoming);
  else attempt(incoming, admit);
  return incoming;
}
