import { exchangeOf } from "@millrace/controller";
import type { Request, ResponseEnd } from "@millrace/http";
import type { Cycle } from "../pipeline/cycle.js";
import type { ParameterFilter } from "./parameter-filter.js";
import { errorFields } from "./reporter.js";

/** nginx's status for a client that left before any answer. */
const CLIENT_LEFT = 499;

const rounded = (milliseconds: number): number => Math.round(milliseconds * 10) / 10;

/** A request that was refused may be too broken to describe. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function filteredParams(request: Request, filter: ParameterFilter): Record<string, unknown> | undefined {
  const sent = attempt(() => ({ ...request.requestParameters, ...request.queryParameters }));
  const all = { ...sent, ...request.pathParameters, controller: undefined, action: undefined };
  const present = Object.entries(all).filter(([, value]) => value !== undefined);
  return present.length === 0 ? undefined : filter.params(Object.fromEntries(present));
}

/** The path and query, without the values of sensitive parameters and segments. */
export function filteredPath(request: Request, filter: ParameterFilter): string {
  const shown = filter.params({ ...request.pathParameters });
  const hidden = Object.entries(request.pathParameters).filter(([name]) => shown[name] === "[FILTERED]");
  if (hidden.length === 0) return filter.url(request.fullPath);
  const holdsSecret = (segment: string): boolean =>
    hidden.some(([, value]) =>
      String(value)
        .split("/")
        .some((part) => (attempt(() => decodeURIComponent(segment)) ?? segment).includes(part)),
    );
  const path = request.path.replace(/[^/]+/g, (segment) => (holdsSecret(segment) ? "[FILTERED]" : segment));
  return filter.url(path + request.fullPath.slice(request.path.length));
}

export function logRequest({ app, controller, refusal, request }: Cycle, end: ResponseEnd): void {
  const { outcome, error, firstByteMs, totalMs } = end;
  const level = error === undefined ? "info" : "error";
  if (!app.logger.isLevelEnabled(level)) return;
  const exchange = controller && exchangeOf(controller);
  const line = {
    requestId: request.requestId,
    method: request.method,
    path: filteredPath(request, app.filter),
    status: outcome === "aborted" && firstByteMs === undefined ? CLIENT_LEFT : end.status,
    outcome,
    controller: exchange?.plan.path,
    action: exchange?.action,
    params: filteredParams(request, app.filter),
    ip: attempt(() => request.ip),
    firstByteMs: firstByteMs === undefined ? undefined : rounded(firstByteMs),
    totalMs: rounded(totalMs),
    reason: refusal?.message.slice(0, 500),
  };
  app.services.describe(request, line);
  app.logger[level](error === undefined ? line : { ...line, ...errorFields(error) }, "request");
}
