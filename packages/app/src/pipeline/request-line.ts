import { contextOf } from "@millrace/controller";
import type { ResponseEnd } from "@millrace/http";
import { attempt, filteredParams, filteredPath } from "../logging/filtered-request.js";
import { errorFields } from "../logging/reporter.js";
import { safeError } from "../logging/safe-errors.js";
import type { AppRequest } from "./app-request.js";

/** nginx's status for a client that left before any answer. */
const CLIENT_LEFT = 499;

const rounded = (milliseconds: number): number => Math.round(milliseconds * 10) / 10;

export function logRequest({ app, controller, refusal, request }: AppRequest, end: ResponseEnd): void {
  const { outcome, error, firstByteMs, totalMs } = end;
  const level = error === undefined ? "info" : "error";
  if (!app.logger.isLevelEnabled(level)) return;
  const context = controller && contextOf(controller);
  const line = {
    requestId: request.requestId,
    method: request.method,
    path: filteredPath(request, app.filter),
    status: outcome === "aborted" && firstByteMs === undefined ? CLIENT_LEFT : end.status,
    outcome,
    controller: context?.definition.path,
    action: context?.action,
    params: filteredParams(request, app.filter),
    ip: attempt(() => request.ip),
    firstByteMs: firstByteMs === undefined ? undefined : rounded(firstByteMs),
    totalMs: rounded(totalMs),
    reason: refusal && safeError(refusal).message.slice(0, 500),
  };
  app.services.describe(request, line);
  app.logger[level](error === undefined ? line : { ...line, ...errorFields(error) }, "request");
}
