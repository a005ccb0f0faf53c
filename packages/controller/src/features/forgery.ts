import type { ControllerClass } from "@millrace/router";
import { ArgumentError, describeValue, didYouMean } from "@millrace/support";
import { handOutSecret } from "../answers/view-host.js";
import { declareCallback, type Guard, skipCallbacks } from "../chain/callbacks.js";
import { assertOptions, FILTER_OPTIONS, type FilterOptions, toFilter } from "../definition/filters.js";
import type { ActionContext } from "../request/action-context.js";
import type { RequestHooks } from "../request/hooks.js";

/** The options of `protectFromForgery`. */
export interface ForgeryOptions<C = object> extends FilterOptions<C> {
  /**
   * What a forged request gets: a 422 (the default), an empty session for this request only, or its session
   * erased. A function must answer the request or throw, or else the action runs.
   */
  with?: "exception" | "nullSession" | "resetSession" | ((controller: C) => unknown) | undefined;
  /** Checks ahead of every callback declared so far. */
  prepend?: boolean | undefined;
}

/** Makes a token that passes for this one form only. */
export interface FormTokenOptions {
  /** The path that the form is sent to. */
  action?: string | undefined;
  /** Default `"post"`. */
  method?: string | undefined;
}

/** Rails' name for the check, so that `skipBeforeAction` finds it too. */
const CALLBACK = "verifyAuthenticityToken";
const FORGERY_OPTIONS: ReadonlySet<string> = new Set([...FILTER_OPTIONS, "with", "prepend"]);
const TOKEN_OPTIONS: ReadonlySet<string> = new Set(["action", "method"]);
const STRATEGIES = ["exception", "nullSession", "resetSession"];

/** Another site could load a GET's JavaScript with a script tag, and read the visitor's data from it. */
const SCRIPT_CHECK: RequestHooks = {
  beforeHeaders({ response, sessionState }) {
    if (/^(?:text|application)\/javascript/i.test(response.contentType ?? ""))
      sessionState.forgery.verifyScriptResponse();
  },
};

function verifier(strategy: NonNullable<ForgeryOptions["with"]>): Guard {
  return (context) => {
    const { environment, request, sessionState } = context;
    if (request.method === "GET" || request.method === "HEAD") return context.join(SCRIPT_CHECK);
    const submitted = request.params.get(environment.sessions.forgeryParam);
    if (strategy === "exception") return sessionState.forgery.verify(submitted);
    if (sessionState.forgery.isVerified(submitted)) return;
    context.logger.warn("The request failed forgery protection");
    if (strategy === "nullSession") return sessionState.nullifySession();
    return strategy === "resetSession" ? sessionState.resetSession() : strategy(context.controller);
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
  declareCallback(owner, { kind: "before", identity: CALLBACK, filter, compile: () => work }, options.prepend);
}

export function skipProtection(owner: ControllerClass, options: FilterOptions<never>): void {
  assertOptions(options, FILTER_OPTIONS, "skipForgeryProtection");
  skipCallbacks(owner, "before", "skipForgeryProtection", [CALLBACK, options]);
}

/** A token for the app's own code, which caches must then look out for. */
export function exposeFormToken(context: ActionContext, options: FormTokenOptions = {}): string | null {
  assertOptions(options, TOKEN_OPTIONS, "formAuthenticityToken");
  const token = handOutSecret(context, "forgeryToken", [options.action, options.method]);
  if (token !== null) context.secrets.exposed = [...context.secrets.exposed, token];
  return token;
}
