import type { Request } from "@millrace/http";
import type { Attributes } from "@opentelemetry/api";
import { filteredPath } from "./logging/filtered-request.js";
import { ParameterFilter } from "./logging/parameter-filter.js";
import type { RequestTrace } from "./pipeline/pipeline.js";

const KNOWN_METHODS = /^(?:CONNECT|DELETE|GET|HEAD|OPTIONS|PATCH|POST|PUT|QUERY|TRACE)$/;
const filter = new ParameterFilter(undefined);

/** A request that was refused may be too broken to describe. */
function orNothing(read: () => Attributes): Attributes {
  try {
    return read();
  } catch {
    return {};
  }
}

const routeOf = ({ request, route }: RequestTrace): string | undefined =>
  route === undefined ? undefined : request.basePath + (route === "/" && request.basePath ? "" : route);

/** Names must be few, so neither a path nor a made-up method is ever part of one. */
export function spanNameOf(message: RequestTrace): string {
  const { method } = message.request;
  return [KNOWN_METHODS.test(method) ? method : "HTTP", routeOf(message) ?? []].flat().join(" ");
}

/** What OpenTelemetry's HTTP conventions ask of a server's span. Values are hidden as the log's defaults hide them. */
export function requestAttributes(message: RequestTrace): Attributes {
  const { request } = message;
  const { method, raw } = request;
  const isKnown = KNOWN_METHODS.test(method);
  return {
    "http.request.method": isKnown ? method : "_OTHER",
    "http.request.method_original": isKnown && method === raw.method ? undefined : raw.method,
    "http.route": routeOf(message),
    "network.peer.address": raw.socket.remoteAddress,
    "network.peer.port": raw.socket.remotePort,
    "network.protocol.version": raw.httpVersion,
    "user_agent.original": request.userAgent,
    ...orNothing(() => {
      const [, path, query] = /^([^?]*)\??(.*)$/s.exec(filteredPath(request as Request, filter))!;
      return { "url.path": path, "url.query": query || undefined, "url.scheme": request.protocol };
    }),
    ...orNothing(() => ({ "server.address": request.host, "server.port": request.port })),
    ...orNothing(() => ({ "client.address": request.ip })),
  };
}
