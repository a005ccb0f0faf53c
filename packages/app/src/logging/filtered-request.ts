import type { Request } from "@millrace/http";
import type { ParameterFilter } from "./parameter-filter.js";

/** A request that was refused may be too broken to describe. */
export function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const isTarget = (name: string): boolean => name === "controller" || name === "action";

export function filteredParams(request: Request, filter: ParameterFilter): Record<string, unknown> | undefined {
  const isBare = request.queryString === "" && !request.hasBody && Object.keys(request.pathParameters).every(isTarget);
  if (isBare) return undefined;
  const sent = attempt(() => ({ ...request.requestParameters, ...request.queryParameters }));
  const all = Object.entries({ ...sent, ...request.pathParameters });
  const present = all.filter(([name, value]) => value !== undefined && !isTarget(name));
  return present.length === 0 ? undefined : filter.params(Object.fromEntries(present));
}

/** The path and query, without the values of sensitive parameters and segments. */
export function filteredPath(request: Request, filter: ParameterFilter): string {
  const hidden = Object.entries(request.pathParameters).filter(([name]) => filter.hides(name));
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
