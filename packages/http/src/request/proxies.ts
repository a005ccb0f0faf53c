import type { IncomingMessage } from "node:http";
import { createRequire } from "node:module";
import { isIP } from "node:net";
import { ArgumentError, describeValue, toError } from "@millrace/support";
import { BadRequestError } from "../errors.js";
import { assertWholeNumber } from "../limits.js";

/** Whether to believe the proxy at `address`, which is `hop` steps away (0 is the one connected to us). */
export type Trust = (address: string, hop: number) => boolean;

/**
 * Whose `X-Forwarded-*` headers to believe: nobody's (`false`), those of proxies on private networks (`true`),
 * of a number of hops, of addresses and CIDR ranges, or of whoever a function accepts.
 */
export type TrustProxy = boolean | number | string | readonly string[] | Trust;

const PRIVATE_NETWORKS = ["loopback", "linklocal", "uniquelocal"];

export function compileTrust(setting: TrustProxy = false): Trust | undefined {
  if (setting === false) return undefined;
  if (typeof setting === "function") return setting;
  if (typeof setting === "number") {
    assertWholeNumber(setting, "trustProxy");
    return (_address, hop) => hop < setting;
  }
  const { compile } = createRequire(import.meta.url)("proxy-addr") as typeof import("proxy-addr");
  try {
    const isListed = compile(setting === true ? PRIVATE_NETWORKS : [setting].flat());
    // A peer on a Unix socket has no address, and is on this machine.
    return (address, hop) => isListed(address || "127.0.0.1", hop);
  } catch (error) {
    throw new ArgumentError(
      `trustProxy takes true, a number of hops, or addresses and ranges like "10.0.0.0/8" (${toError(error).message}).`,
    );
  }
}

/** Drops a port, brackets, and the prefix that a dual-stack socket puts before an IPv4 address. */
function bareAddress(address: string): string {
  const bare = /^\[([^\]]+)\](?::\d+)?$/.exec(address)?.[1] ?? /^([\d.]+):\d+$/.exec(address)?.[1] ?? address;
  return bare.startsWith("::ffff:") && bare.includes(".") ? bare.slice(7) : bare;
}

export function peerAddress(raw: IncomingMessage): string {
  return bareAddress(raw.socket.remoteAddress ?? "");
}

/** The nearest address that is not a trusted proxy. Anything further along was written by the visitor. */
export function clientAddress(raw: IncomingMessage, trust: Trust | undefined): string {
  let address = peerAddress(raw);
  const forwarded = raw.headers["x-forwarded-for"];
  if (!trust || !forwarded) return address;
  const chain = String(forwarded).split(",").reverse();
  for (let hop = 0; hop < chain.length && trust(address, hop); hop++) {
    const next = bareAddress(chain[hop]!.trim());
    if (!isIP(next)) break;
    address = next;
  }
  return address;
}

export interface Origin {
  readonly protocol: "http" | "https";
  readonly host: string;
  readonly port: number;
  readonly hostWithPort: string;
}

const AUTHORITY = /^([\w.-]{1,255}|\[[\da-f:.]{2,45}\])(?::(\d{0,5}))?$/i;

/** The entry that the nearest proxy wrote. */
function lastEntry(header: string | string[] | undefined): string | undefined {
  return header ? String(header).split(",").at(-1)!.trim() : undefined;
}

function protocolOf(raw: IncomingMessage, isProxied: boolean): Origin["protocol"] {
  // Of several entries the first is the visitor's own connection; the others are between proxies.
  const forwarded = isProxied && raw.headers["x-forwarded-proto"];
  if (forwarded) return /^\s*(?:https|wss)\s*(?:,|$)/i.test(String(forwarded)) ? "https" : "http";
  if (isProxied && raw.headers["x-forwarded-ssl"] === "on") return "https";
  return (raw.socket as { encrypted?: boolean }).encrypted ? "https" : "http";
}

/** Where the visitor thinks the app is. `targetAuthority` comes from an absolute URL in the request line. */
export function originOf(raw: IncomingMessage, trust: Trust | undefined, targetAuthority: string | undefined): Origin {
  const isProxied = trust?.(peerAddress(raw), 0) ?? false;
  const protocol = protocolOf(raw, isProxied);
  const forwardedHost = isProxied ? lastEntry(raw.headers["x-forwarded-host"]) : undefined;
  const authority = forwardedHost || targetAuthority || raw.headers.host || `localhost:${raw.socket.localPort ?? ""}`;
  const match = AUTHORITY.exec(authority);
  const standardPort = protocol === "https" ? 443 : 80;
  const port = Number(match?.[2] || standardPort);
  if (!match || port > 65_535) throw new BadRequestError(`${describeValue(authority)} is not a valid host.`);
  const host = match[1]!.toLowerCase();
  return { protocol, host, port, hostWithPort: port === standardPort ? host : `${host}:${port}` };
}
