import type { Request } from "@millrace/http";
import { describeValue } from "@millrace/support";
import { InvalidAuthenticityTokenError, InvalidCrossOriginRequestError } from "../errors.js";
import type { ForgerySettings } from "./settings.js";
import { ANY_FORM, bareToken, formScope, isMaskedToken, isMaskOf, mask, requestScope } from "./token.js";

/** The secret in the visitor's session, from which every token is made. */
export interface ForgerySecrets {
  /** Throws when the session store is down. */
  existing(): string | undefined;
  /** Makes one if need be. Gives `undefined` when this response can carry no token. */
  forToken(): string | undefined;
}

const TRUST_REMEDY = "If that site is yours, add it to forgeryProtection.trustedOrigins.";

/** One request's forgery protection: the browser's word on where it came from, or failing that a token. */
export class Forgery {
  readonly #request: Request;
  readonly #settings: ForgerySettings;
  readonly #secrets: ForgerySecrets;

  constructor(request: Request, settings: ForgerySettings, secrets: ForgerySecrets) {
    this.#request = request;
    this.#settings = settings;
    this.#secrets = secrets;
  }

  /** A masked token, for one form if `action` and `method` are given; `null` if this response can carry none. */
  token(action?: string, method?: string): string | null {
    const secret = this.#secrets.forToken();
    if (secret === undefined) return null;
    const isPerForm = this.#settings.perFormTokens && action !== undefined && method !== undefined;
    return mask(bareToken(secret, isPerForm ? formScope(action, method, this.#request.path) : ANY_FORM));
  }

  /** `submitted` is the token's parameter; the X-CSRF-Token header counts as well. */
  isVerified(submitted: unknown): boolean {
    return this.#objection(submitted) === undefined;
  }

  verify(submitted: unknown): void {
    const objection = this.#objection(submitted);
    if (objection === undefined) return;
    throw new InvalidAuthenticityTokenError(`This ${this.#request.method} request may be forged: ${objection}`);
  }

  /** For a response of JavaScript, which any site could read by naming its URL in a script tag. */
  verifyScriptResponse(): void {
    const { method, headers, isXhr } = this.#request;
    if (method !== "GET" || isXhr || headers["sec-fetch-site"] === "same-origin") return;
    throw new InvalidCrossOriginRequestError(
      "A script tag on another site could have asked for this JavaScript, and would be able to read it. " +
        "If it holds nothing private, use skipForgeryProtection for this action.",
    );
  }

  #objection(submitted: unknown): string | undefined {
    const request = this.#request;
    if (request.method === "GET" || request.method === "HEAD") return undefined;
    const { origin, "sec-fetch-site": site } = request.headers;
    if (site === "same-origin" || (origin !== undefined && this.#settings.trustedOrigins.has(origin))) return undefined;
    // "none" says that no page made the request, so it neither passes nor fails.
    if (site !== undefined && site !== "none") {
      return `it came from another site (Sec-Fetch-Site ${describeValue(site)}, Origin ${describeValue(origin)}). ${TRUST_REMEDY}`;
    }
    return origin === undefined ? this.#tokenObjection(submitted) : this.#originObjection(origin);
  }

  #originObjection(origin: string): string | undefined {
    const own = this.#request.baseUrl;
    if (URL.canParse(own) && origin === new URL(own).origin) return undefined;
    return (
      `its Origin is ${describeValue(origin)}, not ${describeValue(own)}. ${TRUST_REMEDY} ` +
      "Behind a proxy, set trustProxy so that the app knows its own protocol and host."
    );
  }

  #tokenObjection(submitted: unknown): string | undefined {
    const { headers, path, method } = this.#request;
    const tokens = [submitted, headers["x-csrf-token"]].filter(isMaskedToken);
    if (tokens.length === 0) {
      return (
        `it has no Sec-Fetch-Site or Origin header, and no well-formed token in the ${this.#settings.param} parameter ` +
        "or the X-CSRF-Token header. For an API that uses no cookies, use skipForgeryProtection."
      );
    }
    const secret = this.#secrets.existing();
    if (secret === undefined) return "it has a token, but not the session that the token belongs to. Are cookies on?";
    const accepted = [ANY_FORM, requestScope(path, method)].map((scope) => bareToken(secret, scope));
    if (tokens.some((token) => accepted.some((bare) => isMaskOf(token, bare)))) return undefined;
    return "its token belongs to another session or another form. Load the form again.";
  }
}
