import { isIP } from "node:net";
import type { Request } from "@millrace/http";
import {
  ArgumentError,
  assertKnownOptions,
  assertNotFromRequest,
  type Duration,
  describeValue,
  toError,
  toMilliseconds,
} from "@millrace/support";
import { type SetCookie, stringifySetCookie } from "cookie";

/** Where a cookie is sent. Deleting a cookie takes the same options that set it. */
export interface CookieScope {
  /** Default `"/"`. */
  path?: string | undefined;
  /** A domain; `"all"`, for the request's domain and its subdomains; or a list, of which the request's is used. */
  domain?: string | readonly string[] | undefined;
  /** How many labels `domain: "all"` keeps. Default 2, or 3 for a host such as `example.co.uk`. */
  tldLength?: number | undefined;
  /** Default: whether the request came over HTTPS. */
  secure?: boolean | undefined;
  /** Default `"lax"`; `null` leaves the attribute out. */
  sameSite?: "lax" | "strict" | "none" | null | undefined;
  /** Keeps the cookie apart for each site that embeds this one. */
  partitioned?: boolean | undefined;
}

/** How a cookie is set. */
export interface CookieOptions extends CookieScope {
  /** A moment, or a time from now. Without it the cookie ends when the browser closes. */
  expires?: Date | Duration | undefined;
  /** Hides the cookie from scripts. Default false. */
  httpOnly?: boolean | undefined;
}

/** What every cookie of an app gets, unless it says otherwise. */
export type CookieDefaults = Pick<CookieScope, "sameSite" | "secure">;

export type CookieAttributes = Omit<SetCookie, "name" | "value">;

export const SCOPE_OPTIONS = ["path", "domain", "tldLength", "secure", "sameSite", "partitioned"] as const;

const COOKIE_OPTIONS: ReadonlySet<string> = new Set([...SCOPE_OPTIONS, "expires", "httpOnly"]);
const SAME_SITE: ReadonlySet<unknown> = new Set(["lax", "strict", "none", null, undefined]);
const COOKIE_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const SECURE_NAME = /^__(secure|host)-/i;
const HOST_ONLY_NAME = /^__host-/i;
const TWO_LABEL_SUFFIX = /\.[^.]{2,3}\.[^.]{2}$/;

function refuse(name: string, problem: string): never {
  throw new ArgumentError(`The cookie ${describeValue(name)} ${problem}.`);
}

/** Browsers drop a cookie that has one of these without `Secure`. */
function needsHttps(name: string, { sameSite, partitioned }: CookieScope): boolean {
  return sameSite === "none" || partitioned === true || SECURE_NAME.test(name);
}

/** Refuses what is malformed, and what a browser would drop without a word. */
export function checkCookie(name: string, options: CookieOptions): void {
  if (typeof name !== "string" || !COOKIE_NAME.test(name)) {
    refuse(name, "needs another name: use letters, digits and !#$%&'*+-.^_`|~");
  }
  assertNotFromRequest(options, `The cookie ${describeValue(name)}`);
  assertKnownOptions(options, COOKIE_OPTIONS, `The cookie ${describeValue(name)}`);
  const { path = "/", domain = [], tldLength = 1, sameSite } = options;
  if (!SAME_SITE.has(sameSite)) {
    refuse(name, `needs sameSite "lax", "strict", "none" or null, not ${describeValue(sameSite)}`);
  }
  if (typeof path !== "string" || !path.startsWith("/")) {
    refuse(name, `needs a path that starts with "/", not ${describeValue(path)}`);
  }
  if (!Number.isInteger(tldLength) || tldLength < 1) {
    refuse(name, `needs a tldLength of 1 or more, not ${describeValue(tldLength)}`);
  }
  if (options.secure === false && needsHttps(name, options)) {
    refuse(name, 'cannot have secure: false with sameSite "none", partitioned, or a __Secure- or __Host- name');
  }
  if (HOST_ONLY_NAME.test(name) && (path !== "/" || options.domain !== undefined)) {
    refuse(name, 'starts with __Host-, so it must have the path "/" and no domain');
  }
  try {
    for (const each of [undefined, domain].flat()) stringifySetCookie({ name, value: "", path, domain: each });
  } catch (error) {
    refuse(name, `cannot be sent (${toError(error).message}): give a plain path, and a domain without a port`);
  }
}

export function expiryOf(name: string, { expires }: CookieOptions): Date | undefined {
  if (expires === undefined) return undefined;
  const date =
    expires instanceof Date
      ? expires
      : new Date(Date.now() + toMilliseconds(expires, `expires, of the cookie ${describeValue(name)},`));
  return Number.isNaN(date.getTime()) ? refuse(name, "was given an invalid date as its expiry") : date;
}

function domainFor({ domain, tldLength }: CookieScope, hostname: string): string | undefined {
  if (typeof domain === "object") return domain.find((each) => `.${hostname}`.endsWith(`.${each.replace(/^\./, "")}`));
  if (domain !== "all") return domain;
  const labels = hostname.split(".");
  const kept = tldLength ?? (TWO_LABEL_SUFFIX.test(hostname) ? 3 : 2);
  const isDomainName = !isIP(hostname) && labels.every((label) => /^(?!-)[a-z\d-]{1,63}(?<!-)$/i.test(label));
  return isDomainName && labels.length >= Math.max(kept, 2) ? labels.slice(-kept).join(".") : undefined;
}

export function attributesFor(
  name: string,
  options: CookieOptions,
  defaults: CookieDefaults,
  request: Request,
): CookieAttributes {
  const { sameSite = defaults.sameSite } = options;
  const mustBeSecure = needsHttps(name, { sameSite, partitioned: options.partitioned });
  return {
    path: options.path ?? "/",
    domain: options.domain === undefined ? undefined : domainFor(options, request.host),
    expires: expiryOf(name, options),
    httpOnly: options.httpOnly,
    secure: mustBeSecure || (options.secure ?? defaults.secure ?? request.isSsl),
    sameSite: sameSite === null ? undefined : (sameSite ?? "lax"),
    partitioned: options.partitioned,
  };
}
