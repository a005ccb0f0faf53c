import { type Channel, channel } from "node:diagnostics_channel";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { PublicRequest as Request, PublicResponse as Response } from "@millrace/http";
import type { MaybePromise } from "@millrace/support";
import { respondToError } from "../error-pages/respond.js";
import type { AppParts } from "../parts.js";
import { swapPromiseOwner } from "../server/rejections.js";
import { Cycle } from "./cycle.js";
import { sendStaticFile } from "./files.js";
import { BlockedHostError } from "./hosts.js";
import { runMiddleware } from "./middleware.js";
import { route } from "./routing.js";

/** The message on the `millrace.request` channel, sent as a request arrives. `response.onEnd` tells of its end. */
export interface RequestTrace {
  readonly request: Request;
  readonly response: Response;
  /** The pattern of the route, such as `/posts/:id`, once one has matched. */
  readonly route: string | undefined;
  /** Has the request handled inside `wrapper`, which must call `run` at once. It suits a tracer's context. */
  enclose(wrapper: (run: () => void) => void): void;
}

const requestChannel: Channel = channel("millrace.request");

/** Runs one stage of a request as the owner of its promises, and turns any failure into an error response. */
function attempt(cycle: Cycle, stage: (cycle: Cycle) => MaybePromise<void>): void {
  const previous = swapPromiseOwner(cycle);
  try {
    stage(cycle)?.then(undefined, (thrown: unknown) => respondToError(cycle, thrown));
  } catch (thrown) {
    respondToError(cycle, thrown);
  } finally {
    swapPromiseOwner(previous);
  }
}

function serve(cycle: Cycle): MaybePromise<void> {
  const sending = cycle.app.services.serve(cycle.request, cycle.response) || sendStaticFile(cycle);
  if (typeof sending !== "boolean") return sending.then((isSent) => (isSent ? undefined : route(cycle)));
  return sending ? undefined : route(cycle);
}

/** A load balancer asks by address and over plain HTTP, so neither `hosts` nor `forceSsl` applies. */
function checkHealth(cycle: Cycle): MaybePromise<void> {
  const { app, request, response } = cycle;
  cycle.isLogged = false;
  const own = app.environment.routes.recognize("GET", request.pathInfo, request)?.route;
  if (own?.pattern.startsWith(request.pathInfo)) return route(cycle);
  response.contentType = "text";
  response.noStore();
  return response.send("OK");
}

function admit(cycle: Cycle): MaybePromise<void> {
  const { app, request, response } = cycle;
  if (request.pathInfo === app.healthCheck && (request.isGet || request.isHead)) return checkHealth(cycle);
  request.assertWellFormed();
  if (app.allowsHost && !app.allowsHost(request.host)) throw new BlockedHostError(request.host);
  if (app.guardSsl?.(response)) return;
  if (app.middleware.length === 0) return serve(cycle);
  const { url, method } = request.raw;
  const resume = (): MaybePromise<void> => {
    if (request.raw.url === url && request.raw.method === method) return serve(cycle);
    cycle.restart();
    return app.guardSsl?.(cycle.response) ? undefined : serve(cycle);
  };
  runMiddleware(app.middleware, request.raw, response.raw, {
    passed: () => attempt(cycle, resume),
    failed: (error) => respondToError(cycle, error),
  });
}

function admitObserved(cycle: Cycle): void {
  let run = (): void => attempt(cycle, admit);
  const message: RequestTrace = {
    get request(): Request {
      return cycle.request;
    },
    get response(): Response {
      return cycle.response;
    },
    get route(): string | undefined {
      return cycle.route?.pattern.replace("(.:format)", "");
    },
    enclose(wrapper): void {
      const inner = run;
      run = () => wrapper(inner);
    },
  };
  requestChannel.runStores(message, () => run());
}

export function handle(app: AppParts, raw: IncomingMessage, rawResponse: ServerResponse, pass?: () => void): Cycle {
  const cycle = new Cycle(app, raw, rawResponse, pass);
  if (requestChannel.hasSubscribers) admitObserved(cycle);
  else attempt(cycle, admit);
  return cycle;
}
