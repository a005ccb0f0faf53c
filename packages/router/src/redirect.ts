import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import { UrlGenerationError } from "./errors.js";
import { escapeFragment, escapePath, escapeQueryValue, escapeUrl } from "./escaping.js";
import type { RedirectOptions, RedirectTarget } from "./mapper-types.js";
import { originOf } from "./origin.js";
import { entriesOf, toQuery } from "./query.js";
import { hostWithPortOf } from "./request-constraints.js";
import type { PathParams, RedirectEndpoint, RouteRequest } from "./types.js";
import { anchorOf } from "./url-builder.js";

const OPTIONS = new Set(["path", "status", "host", "protocol", "port", "subdomain", "domain", "anchor", "params"]);
const ABSOLUTE = /^[a-z][a-z\d+.-]*:\/\//i;

type Locate = RedirectEndpoint["locationFor"];

function escaperAt(template: string, offset: number): (value: string) => string {
  const before = template.slice(0, offset);
  if (before.includes("#")) return escapeFragment;
  const isInHost = ABSOLUTE.test(before) && !before.replace(ABSOLUTE, "").includes("/");
  return before.includes("?") || isInHost ? escapeQueryValue : escapePath;
}

function interpolate(template: string, params: PathParams): string {
  return template.replace(/%\{(\w+)\}/g, (_, name: string, offset: number) => {
    if (Object.hasOwn(params, name)) return escaperAt(template, offset)(params[name]!);
    throw new UrlGenerationError(`The redirect to ${describeValue(template)} needs the segment "${name}".`);
  });
}

function absolute(path: string, request: RouteRequest, options: RedirectOptions = {}): string {
  const origin = originOf({ ...options }, { protocol: request.protocol, host: hostWithPortOf(request) });
  return origin + (path.startsWith("/") ? path : `/${path}`);
}

function fromOptions(options: RedirectOptions): Locate {
  assertKnownOptions(options, OPTIONS, "redirect");
  return (params: PathParams, request: RouteRequest): string => {
    const path = options.path === undefined ? request.path : interpolate(options.path, params);
    const sentQuery = /\?(.*)/s.exec(request.fullPath)?.[1];
    const query = options.params ? toQuery(entriesOf(options.params) ?? []) : sentQuery;
    const suffix = query ? (path.includes("?") ? "&" : "?") + query : "";
    return absolute(path + suffix + anchorOf(options.anchor), request, options);
  };
}

function locatorOf(target: RedirectTarget): Locate {
  if (typeof target === "object") return fromOptions(target);
  return (params: PathParams, request: RouteRequest): string => {
    const location: unknown = typeof target === "string" ? interpolate(target, params) : target(params, request);
    if (typeof location !== "string") {
      throw new UrlGenerationError(`A redirect's function must return a string, not ${describeValue(location)}.`);
    }
    // The template decides whether to leave the site, whatever a visitor put in its segments.
    return ABSOLUTE.test(typeof target === "string" ? target : location) ? location : absolute(location, request);
  };
}

export function redirectEndpoint(target: RedirectTarget, options: { status?: number } = {}): RedirectEndpoint {
  assertKnownOptions(options, new Set(["status"]), "redirect");
  const status = options.status ?? (typeof target === "object" ? target.status : undefined) ?? 301;
  if (!Number.isInteger(status) || status < 300 || status > 399) {
    throw new ArgumentError(`A redirect's status must be a number from 300 to 399, not ${describeValue(status)}.`);
  }
  const locate = locatorOf(target);
  const destination = typeof target === "string" ? target : JSON.stringify(target);
  return {
    kind: "redirect",
    status,
    description: destination === undefined ? `redirect(${status})` : `redirect(${status}, ${destination})`,
    locationFor: (params: PathParams, request: RouteRequest): string => escapeUrl(locate(params, request)),
  };
}
