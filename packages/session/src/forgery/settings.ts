import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";

/** The `forgeryProtection` setting of `createApp`. */
export interface ForgeryProtectionOptions {
  /** Other sites whose pages may send unsafe requests, such as `"https://admin.example.com"`. */
  trustedOrigins?: readonly string[] | undefined;
  /** Whether a form's token is good only for that form's action and method. Default true. */
  perFormTokens?: boolean | undefined;
  /** The token's parameter. Default `"authenticity_token"`. */
  param?: string | undefined;
}

export interface ForgerySettings {
  readonly trustedOrigins: ReadonlySet<string>;
  readonly perFormTokens: boolean;
  readonly param: string;
}

const OPTIONS: ReadonlySet<string> = new Set(["trustedOrigins", "perFormTokens", "param"]);

function toOrigin(given: string): string {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (url && url.href === `${url.origin}/` && !url.host.includes("*")) return url.origin;
  throw new ArgumentError(
    `forgeryProtection.trustedOrigins has ${describeValue(given)}, which is not an origin. ` +
      'Give a protocol and a host, with no path or wildcard, such as "https://admin.example.com".',
  );
}

export function forgerySettings(options: ForgeryProtectionOptions = {}): ForgerySettings {
  assertKnownOptions(options, OPTIONS, "forgeryProtection");
  const { trustedOrigins = [], perFormTokens = true, param = "authenticity_token" } = options;
  if (typeof param !== "string" || !/^[\w-]+$/.test(param)) {
    throw new ArgumentError(`forgeryProtection.param must be a plain name, not ${describeValue(param)}.`);
  }
  return { trustedOrigins: new Set([trustedOrigins].flat().map(toOrigin)), perFormTokens, param };
}
