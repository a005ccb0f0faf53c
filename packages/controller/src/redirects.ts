import { type Status, statusCodeOf } from "@millrace/http";
import type { UrlTarget } from "@millrace/router";
import {
  ArgumentError,
  assertKnownOptions,
  assertNotFromRequest,
  describeValue,
  isPlainObject,
} from "@millrace/support";
import type { ControllerClass } from "./controller.js";
import { declare } from "./declarations.js";
import { UnsafeRedirectError } from "./errors.js";
import type { Exchange } from "./exchange.js";
import { assertUnanswered, recordBody } from "./rendering/answers.js";

/** Augment this with each type that `addFlashTypes` adds. */
export interface FlashTypes {
  notice: string;
  alert: string;
}

export interface RedirectOptions extends Partial<FlashTypes> {
  /** Default 302. */
  status?: Status | undefined;
  flash?: Readonly<Record<string, unknown>> | undefined;
  /** Without it, a URL on another host is refused. */
  allowOtherHost?: boolean | undefined;
}

const OWN_OPTIONS = ["status", "flash", "allowOtherHost"];
const ABSOLUTE = /^(?:[a-z][a-z\d+.-]*:|\/\/)/i;
/** Browsers read a backslash as a slash, so one left as it is could hide the real host. */
const NEEDS_ENCODING = /[^!-[\]-~]+/g;

export function declareFlashTypes(owner: ControllerClass, types: readonly string[]): void {
  for (const type of types) {
    if (typeof type === "string" && /^[a-z_]\w*$/i.test(type) && !OWN_OPTIONS.includes(type)) continue;
    throw new ArgumentError(`addFlashTypes takes names such as "warning", and cannot use ${describeValue(type)}.`);
  }
  declare(owner, ({ flashTypes }) => void flashTypes.push(...types));
}

/** A target as a `Location` header spells it. A path stays a path. */
export function locationOf(exchange: Exchange, target: UrlTarget): string {
  if (target === null || target === undefined || target === "") {
    throw new ArgumentError(`A location must be a URL, a path, a record or URL options, not ${describeValue(target)}.`);
  }
  const url = typeof target === "string" || target instanceof URL ? String(target) : exchange.routes.urlFor(target);
  return url
    .replace(/[\0\r\n]/g, "")
    .replace(NEEDS_ENCODING, (text) => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&"));
}

function absoluteLocation(exchange: Exchange, target: UrlTarget): string {
  const location = locationOf(exchange, target);
  if (ABSOLUTE.test(location)) return location;
  if (/^[/?#]/.test(location)) return exchange.request.baseUrl + location;
  throw new UnsafeRedirectError(`Cannot redirect to ${describeValue(location)}. A path must start with a slash.`);
}

function isOnThisHost({ request }: Exchange, location: string): boolean {
  if (!/^(?:https?:)?\/\//i.test(location) || !URL.canParse(location, request.baseUrl)) return false;
  return new URL(location, request.baseUrl).hostname === request.host;
}

function setFlash({ plan, visitor }: Exchange, options: RedirectOptions): void {
  const entries = Object.entries(options).filter(([name]) => plan.declarations.flashTypes.includes(name));
  for (const [type, message] of [...entries, ...Object.entries(options.flash ?? {})]) {
    if (message !== undefined && message !== null) visitor.flash.set(type, message);
  }
}

export function redirectTo(exchange: Exchange, target: UrlTarget, options: RedirectOptions = {}): void {
  assertUnanswered(exchange, "redirectTo");
  assertNotFromRequest(target, "redirectTo");
  assertNotFromRequest(options, "redirectTo");
  assertKnownOptions(options, new Set([...OWN_OPTIONS, ...exchange.plan.declarations.flashTypes]), "redirectTo");
  if (isPlainObject(target) && "status" in target) {
    const { status, ...urlOptions } = target;
    return redirectTo(exchange, urlOptions, { ...options, status: status as Status });
  }
  const status = statusCodeOf(options.status ?? 302);
  const location = absoluteLocation(exchange, target);
  if (!options.allowOtherHost && !isOnThisHost(exchange, location)) {
    throw new UnsafeRedirectError(
      `Refused to redirect to ${describeValue(location)}, which is not on this host. ` +
        "If no visitor can choose that URL, pass { allowOtherHost: true }.",
    );
  }
  setFlash(exchange, options);
  exchange.response.status = status;
  exchange.response.setHeader("location", location);
  recordBody(exchange, "", "html");
}

export function redirectBackOrTo(exchange: Exchange, fallback: UrlTarget, options: RedirectOptions = {}): void {
  const { referer, baseUrl } = exchange.request;
  const location = referer ? locationOf(exchange, referer).replace(/^(?=\/(?!\/))/, baseUrl) : "";
  const isUsable = options.allowOtherHost ? /^https?:\/\//i.test(location) : isOnThisHost(exchange, location);
  redirectTo(exchange, isUsable ? location : fallback, options);
}
