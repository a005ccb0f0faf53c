import { type Request, type Status, statusCodeOf } from "@millrace/http";
import type { ControllerClass, UrlTarget } from "@millrace/router";
import {
  ArgumentError,
  assertKnownOptions,
  assertNotFromRequest,
  describeValue,
  isPlainObject,
} from "@millrace/support";
import { assertUnanswered, recordBody } from "../answers/answers.js";
import { locationOf } from "../answers/location.js";
import { helperSets } from "../answers/view-helpers.js";
import { Macro } from "../definition/macro.js";
import { UnsafeRedirectError } from "../errors.js";
import type { ActionContext } from "../request/action-context.js";

/** Augment this with each type that `addFlashTypes` adds. */
export interface FlashTypes {
  /** A message of success for the next page. */
  notice: string;
  /** A warning for the next page. */
  alert: string;
}

/** The options of `redirectTo`. Each type of flash, such as `notice`, is one too. */
export interface RedirectOptions extends Partial<FlashTypes> {
  /** Default 302; or 303 for a browser's DELETE, PATCH or PUT, which it would otherwise repeat at the new URL. */
  status?: Status | undefined;
  /** Messages for the next page, under any keys. */
  flash?: Readonly<Record<string, unknown>> | undefined;
  /** Without it, a URL on another host is refused. */
  allowOtherHost?: boolean | undefined;
}

const OWN_OPTIONS = ["status", "flash", "allowOtherHost"];
const ABSOLUTE = /^(?:[a-z][a-z\d+.-]*:|\/\/)/i;

const flashTypes = new Macro<readonly string[], string[]>((given) => ["notice", "alert", ...given.flat()]);

export function declareFlashTypes(owner: ControllerClass, types: readonly string[]): void {
  for (const type of types) {
    if (typeof type === "string" && /^[a-z_]\w*$/i.test(type) && !OWN_OPTIONS.includes(type)) continue;
    throw new ArgumentError(`addFlashTypes takes names such as "warning", and cannot use ${describeValue(type)}.`);
  }
  flashTypes.declare(owner, types);
  helperSets.declare(owner, { flashTypes: types });
}

function absoluteLocation(context: ActionContext, target: UrlTarget): string {
  const location = locationOf(context, target);
  if (ABSOLUTE.test(location)) return location;
  if (/^[/?#]/.test(location)) return context.request.baseUrl + location;
  throw new UnsafeRedirectError(`Cannot redirect to ${describeValue(location)}. A path must start with a slash.`);
}

function isOnThisHost({ request }: ActionContext, location: string): boolean {
  if (!/^(?:https?:)?\/\//i.test(location) || !URL.canParse(location, request.baseUrl)) return false;
  return new URL(location, request.baseUrl).hostname === request.host;
}

function setFlash({ actionDefinition, sessionState }: ActionContext, options: RedirectOptions): void {
  const entries = Object.entries(options).filter(([name]) => flashTypes.for(actionDefinition).includes(name));
  for (const [type, message] of [...entries, ...Object.entries(options.flash ?? {})]) {
    if (message !== undefined && message !== null) sessionState.flash.set(type, message);
  }
}

/**
 * After a 302, `fetch` and XMLHttpRequest repeat any method but POST, so a deletion would go on to delete what it
 * redirects to. Browsers send Origin with those methods, and `fetch` elsewhere sends Sec-Fetch-Mode.
 */
function defaultStatusFor({ originalMethod, headers, isXhr }: Request): number {
  if (originalMethod === "GET" || originalMethod === "HEAD" || originalMethod === "POST") return 302;
  const isTurbo = "x-turbo-request-id" in headers || headers.accept?.includes("turbo-stream");
  return "origin" in headers || "sec-fetch-mode" in headers || isXhr || isTurbo ? 303 : 302;
}

export function urlFrom(context: ActionContext, given: unknown): string | undefined {
  if (typeof given !== "string" || /[\p{Cc}\\]/u.test(given)) return undefined;
  return /^\/(?!\/)/.test(given) || (/^https?:/i.test(given) && isOnThisHost(context, given)) ? given : undefined;
}

export function redirectTo(context: ActionContext, target: UrlTarget, options: RedirectOptions = {}): void {
  assertUnanswered(context, "redirectTo");
  assertNotFromRequest(target, "redirectTo");
  assertNotFromRequest(options, "redirectTo");
  assertKnownOptions(options, new Set([...OWN_OPTIONS, ...flashTypes.for(context.actionDefinition)]), "redirectTo");
  if (isPlainObject(target) && "status" in target) {
    const { status, ...urlOptions } = target;
    return redirectTo(context, urlOptions, { ...options, status: status as Status });
  }
  const status = statusCodeOf(options.status ?? defaultStatusFor(context.request));
  const location = absoluteLocation(context, target);
  if (!options.allowOtherHost && !isOnThisHost(context, location)) {
    throw new UnsafeRedirectError(
      `Refused to redirect to ${describeValue(location)}, which is not on this host. ` +
        "If no visitor can choose that URL, pass { allowOtherHost: true }.",
    );
  }
  setFlash(context, options);
  context.response.status = status;
  context.response.setHeader("location", location);
  recordBody(context, "", "html");
}

export function redirectBackOrTo(context: ActionContext, fallback: UrlTarget, options: RedirectOptions = {}): void {
  const { referer, baseUrl } = context.request;
  const location = referer ? locationOf(context, referer).replace(/^(?=\/(?!\/))/, baseUrl) : "";
  const isUsable = options.allowOtherHost ? /^https?:\/\//i.test(location) : isOnThisHost(context, location);
  redirectTo(context, isUsable ? location : fallback, options);
}

/** The options of `redirectBack`. */
export interface RedirectBackOptions extends RedirectOptions {
  /** Where to go when the visitor came from nowhere, or from another site. */
  fallbackLocation: UrlTarget;
}

export function redirectBack(context: ActionContext, given: RedirectBackOptions): void {
  assertNotFromRequest(given, "redirectBack");
  const { fallbackLocation, ...options } = given ?? {};
  if (fallbackLocation === undefined) throw new ArgumentError("redirectBack needs a fallbackLocation.");
  redirectBackOrTo(context, fallbackLocation, options);
}
