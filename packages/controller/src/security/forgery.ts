import { ArgumentError, describeValue, didYouMean } from "@millrace/support";
import { declareCallback, type Guard, skipCallbacks } from "../chain/callbacks.js";
import { assertOptions, FILTER_OPTIONS, type FilterOptions, toFilter } from "../chain/filters.js";
import type { Controller, ControllerClass } from "../controller.js";
import type { Exchange } from "../exchange.js";

export interface ForgeryOptions<C = Controller> extends FilterOptions<C> {
  /**
   * What a forged request gets: a 422 (the default), an empty session for this request only, or its session
   * erased. A function must answer the request or throw, or else the action runs.
   */
  with?: "exception" | "nullSession" | "resetSession" | ((controller: C) => unknown) | undefined;
  prepend?: boolean | undefined;
}

/** Makes a token that passes for this one form only. */
export interface FormTokenOptions {
  action?: string | undefined;
  /** Default `"post"`. */
  method?: string | undefined;
}

/** Rails' name for the check, so that `skipBeforeAction` finds it too. */
const CALLBACK = "verifyAuthenticityToken";
const FORGERY_OPTIONS: ReadonlySet<string> = new Set([...FILTER_OPTIONS, "with", "prepend"]);
const TOKEN_OPTIONS: ReadonlySet<string> = new Set(["action", "method"]);
const STRATEGIES = ["exception", "nullSession", "resetSession"];

function verifier(strategy: NonNullable<ForgeryOptions["with"]>): Guard {
  return (exchange) => {
    const { request, environment } = exchange;
    if (request.method === "GET" || request.method === "HEAD") {
      exchange.guardsScripts = true;
      return;
    }
    const { visitor } = exchange;
    const submitted = request.params.get(environment.sessions.forgeryParam);
    if (strategy === "exception") return visitor.forgery.verify(submitted);
    if (visitor.forgery.isVerified(submitted)) return;
    exchange.logger.warn("The request failed forgery protection");
    if (strategy === "nullSession") return visitor.nullifySession();
    return strategy === "resetSession" ? visitor.resetSession() : strategy(exchange.controller);
  };
}

export function protect(owner: ControllerClass, options: ForgeryOptions<never>): void {
  const filter = toFilter(options, "protectFromForgery", FORGERY_OPTIONS);
  const strategy = (options as ForgeryOptions).with ?? "exception";
  if (typeof strategy !== "function" && !STRATEGIES.includes(strategy)) {
    throw new ArgumentError(
      `protectFromForgery's with must be ${STRATEGIES.join(", ")} or a function, not ${describeValue(strategy)}.` +
        didYouMean(String(strategy), STRATEGIES),
    );
  }
  const work = { kind: "before", run: verifier(strategy) } as const;
  declareCallback(
    owner,
    { kind: "before", identity: CALLBACK, filter, skips: [], compile: () => work },
    options.prepend,
  );
}

export function skipProtection(owner: ControllerClass, options: FilterOptions<never>): void {
  assertOptions(options, FILTER_OPTIONS, "skipForgeryProtection");
  skipCallbacks(owner, "before", "skipForgeryProtection", [CALLBACK, options]);
}

export function formToken({ visitor, hasVisitor }: Exchange, options: FormTokenOptions = {}): string | null {
  assertOptions(options, TOKEN_OPTIONS, "formAuthenticityToken");
  if (!hasVisitor) return null;
  const { action, method = "post" } = options;
  return action === undefined ? visitor.forgery.token() : visitor.forgery.token(action, method);
}

/** A token for the app's own code, which caches must then look out for. */
export function exposeFormToken(exchange: Exchange, options?: FormTokenOptions): string | null {
  const token = formToken(exchange, options);
  if (token !== null) exchange.exposedSecrets = [...exchange.exposedSecrets, token];
  return token;
}

/** Another site could load a GET's JavaScript with a script tag, and read the visitor's data from it. */
export function verifyScriptResponse(exchange: Exchange): void {
  if (exchange.guardsScripts && /^(?:text|application)\/javascript/i.test(exchange.response.contentType ?? "")) {
    exchange.visitor.forgery.verifyScriptResponse();
  }
}
