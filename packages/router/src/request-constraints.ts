import { describeValue } from "@millrace/support";
import { RouteDefinitionError } from "./errors.js";
import type { ConstraintValue, RequestTest } from "./mapper-types.js";
import { defaultPortOf, splitDomain, splitHost } from "./origin.js";
import type { PathParams, RouteRequest } from "./types.js";

export const hostWithPortOf = (request: RouteRequest): string => request.hostWithPort ?? request.host;

const hostnameOf = (request: RouteRequest): string => splitHost(request.host).hostname.toLowerCase();

const PROPERTIES: Readonly<Record<string, (request: RouteRequest) => unknown>> = {
  protocol: (request) => request.protocol,
  host: hostnameOf,
  port: (request) => splitHost(hostWithPortOf(request)).port ?? defaultPortOf(request.protocol),
  // The request's own answer comes first, since it knows the app's settings.
  domain: (request) => Reflect.get(request, "domain") ?? splitDomain(hostnameOf(request), 1).domain,
  subdomain: (request) => Reflect.get(request, "subdomain") ?? splitDomain(hostnameOf(request), 1).subdomain,
  ip: (request) => request.ip,
  remoteIp: (request) => request.ip,
  method: (request) => request.method,
  path: (request) => request.path,
  fullPath: (request) => request.fullPath,
  userAgent: (request) => request.headers["user-agent"],
  referer: (request) => request.headers.referer,
  isXhr: (request) => request.headers["x-requested-with"] === "XMLHttpRequest",
};

export const REQUEST_PROPERTIES: readonly string[] = Object.keys(PROPERTIES);

export function propertyTest(name: string, expected: ConstraintValue): RequestTest {
  const read = PROPERTIES[name]!;
  if (typeof expected === "boolean") return (request: RouteRequest): boolean => Boolean(read(request)) === expected;
  if (expected instanceof RegExp) {
    // A global or sticky expression would remember its place from one request to the next.
    const pattern = new RegExp(expected.source, expected.flags.replace(/[gy]/g, ""));
    return (request: RouteRequest): boolean => pattern.test(String(read(request) ?? ""));
  }
  const allowed = [expected].flat().map((value) => String(value).replace(/:\/\/$/, ""));
  return (request: RouteRequest): boolean => allowed.includes(String(read(request) ?? ""));
}

/** Refuses a promise, which is truthy and so would let every request through. */
export function functionTest(test: RequestTest, pattern: string): RequestTest {
  return (request: RouteRequest, params: PathParams): boolean => {
    const answer: unknown = test(request, params);
    if (!(answer instanceof Promise)) return Boolean(answer);
    answer.catch(() => {});
    throw new RouteDefinitionError(
      `A constraint on ${describeValue(pattern)} returned a promise. Do checks that wait in a before action.`,
    );
  };
}
