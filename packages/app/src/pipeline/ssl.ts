import type { PublicRequest as Request, Response } from "@millrace/http";
import { type Duration, toMilliseconds } from "@millrace/support";
import { assertSettings } from "../config/checks.js";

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

export function compileSsl(option: boolean | ForceSslOptions = false): SslGuard | undefined {
  if (option === false) return undefined;
  const options = option === true ? {} : option;
  assertSettings(options, "forceSsl", ["hsts", "exclude"]);
  const hsts = hstsHeader(options.hsts);
  return (response) => {
    const { request } = response;
    if (request.isSsl && hsts) response.setHeader("strict-transport-security", hsts);
    if (request.isSsl || options.exclude?.(request)) return false;
    response.status = request.isGet || request.isHead ? 301 : 308;
    response.setHeader("location", `https://${request.hostWithPort}${request.fullPath}`);
    response.send();
    return true;
  };
}
