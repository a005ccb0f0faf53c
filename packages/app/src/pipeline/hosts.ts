import { isIP } from "node:net";
import type { Request } from "@millrace/http";
import { describeValue, MillraceError } from "@millrace/support";
import { assertList } from "../config/checks.js";
import type { Env } from "../config/env.js";

/** The request names a host that the app does not answer to. */
export class BlockedHostError extends MillraceError {
  override readonly status: number = 403;

  constructor(host: string) {
    super(`The host ${describeValue(host)} is not allowed. If it is this app's, add it to createApp's hosts.`);
  }
}

export type HostTest = (host: string) => boolean;

const LOCAL_HOSTS = [".localhost", ".test"];

function testFor(pattern: string | RegExp): HostTest {
  if (pattern instanceof RegExp) {
    const whole = new RegExp(`^(?:${pattern.source})$`, pattern.flags.replace(/[gym]/g, ""));
    return (host) => whole.test(host);
  }
  const name = pattern.toLowerCase().replace(/:\d+$/, "");
  return name.startsWith(".") ? (host) => host.endsWith(name) || host === name.slice(1) : (host) => host === name;
}

/** Development answers only to local names, so that no site can reach its error pages by rebinding a name. */
export function compileHosts(hosts: readonly (string | RegExp)[] | undefined, env: Env): HostTest | undefined {
  const listed = hosts ?? [];
  assertList(
    listed,
    "hosts",
    "a name or a regular expression",
    (item) => typeof item === "string" || item instanceof RegExp,
  );
  const isLocalOnly = env === "development";
  if (listed.length === 0 && !isLocalOnly) return undefined;
  const tests = [...listed, ...(isLocalOnly ? LOCAL_HOSTS : [])].map(testFor);
  if (isLocalOnly) tests.push((host) => isIP(host.replace(/^\[(.*)\]$/, "$1")) !== 0);
  return (host) => tests.some((test) => test(host));
}

/** Addresses, and names that public DNS cannot hold, by which a proxy may reach the app. */
const INTERNAL_HOST = /^(?:[^.]+|[\d.]+|\[.*\]|.+\.(?:localhost|local|internal|svc))$/;

/**
 * A page whose name has been rebound to this machine can send X-Forwarded-Host itself, and its browser's address is
 * one that `trustProxy` believes. So the Host header counts too. No page can send Via.
 */
export function assertAllowedHost({ host, directHost, headers }: Request, allows: HostTest): void {
  if (!allows(host)) throw new BlockedHostError(host);
  if (directHost === undefined || allows(directHost) || INTERNAL_HOST.test(directHost) || headers.via) return;
  throw new BlockedHostError(directHost);
}
