import type { ServerResponse } from "node:http";
import type { PublicRequest as Request, Response } from "@millrace/http";
import { type Duration, toMilliseconds } from "@millrace/support";
import { assertSettings } from "../config/checks.js";

/** The long form of the `forceSsl` setting. */
export interface ForceSslOptions {
  /** Default: two years, with subdomains. `false` sends no Strict-Transport-Security. */
  hsts?: false | { expires?: Duration; subdomains?: boolean; preload?: boolean };
  /** Requests that may stay on plain HTTP. */
  exclude?: (request: Request) => boolean;
}

/** Redirects a plain request and gives `true`, or readies the response to a secure one. */
export type SslGuard = (response: Response) => boolean;

function hstsHeader(hsts: ForceSslOptions["hsts"] = {}): string | undefined {
  if (hsts === false) return undefined;
  assertSettings(hsts, "forceSsl.hsts", ["expires", "subdomains", "preload"]);
  const { expires = "730d", subdomains = true, preload = false } = hsts;
  const seconds = Math.round(toMilliseconds(expires, "forceSsl.hsts.expires") / 1000);
  return `max-age=${seconds}${subdomains ? "; includeSubDomains" : ""}${preload ? "; preload" : ""}`;
}

const secured = (line: unknown): string =>
  /;\s*secure\s*(?:;|$)/i.test(String(line)) ? String(line) : `${line}; Secure`;

function securedIfCookie(name: unknown, value: unknown): unknown {
  if (String(name).toLowerCase() !== "set-cookie") return value;
  return Array.isArray(value) ? value.map(secured) : secured(value);
}

/** `writeHead` takes an object, a list of pairs, or a flat list of names and values. */
function withSecureCookies(headers: unknown): unknown {
  if (typeof headers !== "object" || headers === null) return headers;
  const securePair = ([name, value]: unknown[]): unknown[] => [name, securedIfCookie(name, value)];
  if (!Array.isArray(headers)) return Object.fromEntries(Object.entries(headers).map(securePair));
  return headers.map((each, at) => {
    if (Array.isArray(headers[0])) return securePair(each);
    return at % 2 === 1 ? securedIfCookie(headers[at - 1], each) : each;
  });
}

/** Marks every cookie as the headers leave, whoever set it and however late. */
function secureCookiesOf(raw: ServerResponse): void {
  const { writeHead } = raw;
  raw.writeHead = (...args: unknown[]): ServerResponse => {
    const cookies = raw.getHeader("set-cookie");
    if (cookies !== undefined && !raw.headersSent) raw.setHeader("set-cookie", [cookies].flat().map(secured));
    return Reflect.apply(writeHead, raw, args.map(withSecureCookies));
  };
}

export function compileSsl(option: boolean | ForceSslOptions = false): SslGuard | undefined {
  if (option === false) return undefined;
  const options = option === true ? {} : option;
  assertSettings(options, "forceSsl", ["hsts", "exclude"]);
  const hsts = hstsHeader(options.hsts);
  return (response) => {
    const { request } = response;
    // On Node's own response, these also reach what middleware or a mounted handler sends.
    if (request.isSsl && hsts) response.raw.setHeader("strict-transport-security", hsts);
    if (request.isSsl) secureCookiesOf(response.raw);
    if (request.isSsl || options.exclude?.(request)) return false;
    response.status = request.isGet || request.isHead ? 301 : 308;
    response.setHeader("location", `https://${request.hostWithPort}${request.fullPath}`);
    response.send();
    return true;
  };
}
