import { toParam } from "@millrace/model";
import { describeValue } from "@millrace/support";
import { UrlGenerationError } from "./errors.js";
import { escapeComponent } from "./escaping.js";
import type { UrlContext, UrlOptions } from "./types.js";

const HOST = /^(?:\[[\da-f:.]+\]|[\p{L}\p{M}\d_.-]+)$/iu;
const ADDRESS = /^(?:\d{1,3}(?:\.\d{1,3}){3}$|\[)/;

export const defaultPortOf = (protocol: string): string => (protocol === "https" ? "443" : "80");

export function splitHost(host: string): { hostname: string; port: string | undefined } {
  const colon = host.lastIndexOf(":");
  if (colon === -1 || host.endsWith("]")) return { hostname: host, port: undefined };
  return { hostname: host.slice(0, colon), port: host.slice(colon + 1) };
}

export function splitDomain(hostname: string, tldLength: number): { subdomain: string; domain: string } {
  if (ADDRESS.test(hostname)) return { subdomain: "", domain: hostname };
  const labels = hostname.split(".");
  return { subdomain: labels.slice(0, -tldLength - 1).join("."), domain: labels.slice(-tldLength - 1).join(".") };
}

function withDomainOptions(hostname: string, { subdomain, domain, tldLength = 1 }: UrlOptions): string {
  if ((subdomain === undefined && domain === undefined) || ADDRESS.test(hostname)) return hostname;
  const own = splitDomain(hostname, tldLength);
  const prefix = subdomain === undefined || subdomain === true ? own.subdomain : subdomain && toParam(subdomain);
  return (prefix ? `${prefix}.` : "") + (domain ?? own.domain);
}

function checked(what: string, value: string, valid: RegExp): string {
  if (valid.test(value)) return value;
  throw new UrlGenerationError(`Cannot make a URL with the ${what} ${describeValue(value)}.`);
}

function credentialsOf({ user, password }: UrlOptions): string {
  if (!user || !password) return "";
  return `${escapeComponent(toParam(user) ?? "")}:${escapeComponent(toParam(password) ?? "")}@`;
}

/** The part of a URL before its path, such as `https://api.example.com:8443`. */
export function originOf(options: UrlOptions, context: UrlContext): string {
  const given = options.host ?? context.host;
  if (!given) {
    throw new UrlGenerationError(
      "A full URL needs a host, and there is no request to take it from. Pass { host }, or use the Path helper.",
    );
  }
  const [, scheme, authority] = /^(?:([a-z][a-z\d+.-]*):\/\/)?(.*?)\/?$/is.exec(given)!;
  const { hostname, port: hostPort } = splitHost(authority!);
  const protocol = (options.protocol ?? scheme ?? context.protocol ?? "http").replace(/:?(?:\/\/)?$/, "");
  // As in Rails, another host is still on the request's port, unless it is given as a whole origin.
  const inheritedPort = scheme === undefined && context.host ? splitHost(context.host).port : undefined;
  const port = String((options.port === undefined ? (hostPort ?? inheritedPort) : options.port) ?? "");
  return (
    (protocol === "" ? "//" : `${checked("protocol", protocol, /^[a-z][a-z\d+.-]*$/i)}://`) +
    credentialsOf(options) +
    checked("host", withDomainOptions(hostname, options), HOST) +
    (port === "" || (protocol !== "" && port === defaultPortOf(protocol)) ? "" : `:${checked("port", port, /^\d+$/)}`)
  );
}
