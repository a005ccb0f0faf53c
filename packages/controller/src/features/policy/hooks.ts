import { randomFillSync } from "node:crypto";
import type { ControllerClass } from "@millrace/router";
import type { PlaceholderKind } from "@millrace/view";
import { declareGuard } from "../../chain/callbacks.js";
import { keep } from "../../definition/definition.js";
import { type FilterOptions, toFilter } from "../../definition/filters.js";
import type { ActionContext } from "../../request/action-context.js";
import type { RequestHooks } from "../../request/hooks.js";
import { type ContentSecurityPolicy, Policy } from "./policy.js";

const NONCE_BYTES = 18;
const noncePool = Buffer.alloc(NONCE_BYTES * 128);
let nonceOffset = noncePool.length;

function makeNonce(): string {
  if (nonceOffset === noncePool.length) {
    randomFillSync(noncePool);
    nonceOffset = 0;
  }
  nonceOffset += NONCE_BYTES;
  return noncePool.toString("base64", nonceOffset - NONCE_BYTES, nonceOffset);
}

/** The policy of one response, and its nonce. */
class ResponsePolicy implements RequestHooks {
  policy: Policy | undefined;
  #nonce: string | undefined = undefined;

  constructor(policy: Policy | undefined) {
    this.policy = policy;
  }

  fillPlaceholder(kind: PlaceholderKind): string | undefined {
    if (kind !== "nonce" || !this.policy?.usesNonce) return undefined;
    this.#nonce ??= makeNonce();
    return this.#nonce;
  }

  beforeHeaders(context: ActionContext): void {
    this.policy?.setHeader(context, this.fillPlaceholder("nonce") ?? "");
  }
}

export function policyHooks(directives: ContentSecurityPolicy<never> | false | undefined): RequestHooks {
  const policy = directives ? new Policy(directives as ContentSecurityPolicy) : undefined;
  return {
    beforeCallbacks: policy && ((context) => context.join(new ResponsePolicy(policy))),
    // A policy is written for a controller's pages, not for the error page.
    beforeErrorPage({ response }) {
      response.deleteHeader("content-security-policy");
      response.deleteHeader("content-security-policy-report-only");
    },
  };
}

export function declarePolicy(
  owner: ControllerClass,
  directives: ContentSecurityPolicy<never> | false,
  options: FilterOptions<never>,
): void {
  const changes = directives === false ? undefined : new Policy(directives as ContentSecurityPolicy);
  const merged = new WeakMap<Policy, Policy>();
  const over = (inherited: Policy | undefined): Policy | undefined =>
    inherited && changes ? (merged.get(inherited) ?? keep(merged, inherited, inherited.with(changes))) : changes;
  declareGuard(owner, toFilter(options, "contentSecurityPolicy"), () => (context) => {
    const own = context.joined(ResponsePolicy);
    if (own) own.policy = over(own.policy);
    else context.join(new ResponsePolicy(changes));
  });
}
