import type { IncomingMessage } from "node:http";
import { createRequire } from "node:module";
import { isIP } from "node:net";
import { ArgumentError, describeValue, toError } from "@millrace/support";
import { BadRequestError } from "../errors.js";
import { assertWholeNumber } from "../limits.js";

/** Whether to believe the proxy at `address`, which is `hop` steps away (0 is the one connected to us). */
export type Trust = (address: string, hop: number) => boolean;

/**
 * Whose `X-Forwarded-*` and `Forwarded` headers to believe: nobody's (`false`), those of proxies on private networks (`true`),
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

type Hop = Readonly<Record<string, string | undefined>>;

const FORWARDED_TOKEN = /,|([\w-]+)=(?:"([^"]*)"|([^\s;,"]*))/g;

/**
 * What each proxy wrote in the standard Forwarded header, the nearest first. A proxy that writes X-Forwarded-* passes
 * a visitor's own Forwarded on untouched, so beside those it counts for nothing.
 */
function forwardedHops({ headers }: IncomingMessage): Hop[] {
  if (!headers.forwarded || ["for", "proto", "host"].some((name) => `x-forwarded-${name}` in headers)) return [];
  const hops: Record<string, string | undefined>[] = [Object.create(null)];
  for (const [, name, quoted, bare] of headers.forwarded.matchAll(FORWARDED_TOKEN)) {
    if (name === undefined) hops.push(Object.create(null));
    else hops.at(-1)![name.toLowerCase()] = quoted ?? bare;
  }
  return hops.reverse();
}

/** Follows the chain outwards while its proxies are trusted. Anything further along was written by the visitor. */
function follow(raw: IncomingMessage, chain: readonly Hop[], trust: Trust): Hop {
  let known: Hop = { for: peerAddress(raw) };
  for (let index = 0; index < chain.length && trust(known.for!, index); index++) {
    const { for: given = "", host = known.host, proto = known.proto } = chain[index]!;
    const address = bareAddress(given.trim());
    known = { for: isIP(address) ? address : known.for, host, proto };
    if (!isIP(address)) break;
  }
  return known;
}

/** The nearest address that is not a trusted proxy. */
export function clientAddress(raw: IncomingMessage, trust: Trust | undefined): string {
  if (!trust) return peerAddress(raw);
  const listed = raw.headers["x-forwarded-for"];
  const addresses = listed ? String(listed).split(",").reverse() : undefined;
  return follow(raw, addresses?.map((address) => ({ for: address })) ?? forwardedHops(raw), trust).for!;
}

export interface Origin {
  readonly protocol: "http" | "https";
  readonly host: string;
  readonly port: number;
  readonly hostWithPort: string;
  /** The host that the request itself names, where a proxy's header has replaced it. */
  readonly directHost: string | undefined;
}

const AUTHORITY = /^([\w.-]{1,255}|\[[\da-f:.]{2,45}\])(?::(\d{0,5}))?$/i;

/** The entry that the nearest proxy wrote. */
function lastEntry(header: string | string[] | undefined): string | undefined {
  return header ? String(header).split(",").at(-1)!.trim() : undefined;
}

function protocolOf(raw: IncomingMessage, isProxied: boolean, hop: Hop | undefined): Origin["protocol"] {
  // Of several entries the first is the visitor's own connection; the others are between proxies.
  const forwarded = isProxied && (raw.headers["x-forwarded-proto"] ?? hop?.proto);
  if (forwarded) return /^\s*(?:https|wss)\s*(?:,|$)/i.test(String(forwarded)) ? "https" : "http";
  if (isProxied && raw.headers["x-forwarded-ssl"] === "on") return "https";
  return (raw.socket as { encrypted?: boolean }).encrypted ? "https" : "http";
}

/** A proxy behind another reports its own port, which is no use when it is the standard one of either protocol. */
function forwardedPort(raw: IncomingMessage): string | undefined {
  const port = lastEntry(raw.headers["x-forwarded-port"]);
  if (port === undefined || !/^[1-9]\d{0,4}$/.test(port)) return undefined;
  return port === "80" || port === "443" ? "" : port;
}

/** Where the visitor thinks the app is. `targetAuthority` comes from an absolute URL in the request line. */
export function originOf(raw: IncomingMessage, trust: Trust | undefined, targetAuthority: string | undefined): Origin {
  const isProxied = trust?.(peerAddress(raw), 0) ?? false;
  const hop = isProxied && raw.headers.forwarded ? follow(raw, forwardedHops(raw), trust!) : undefined;
  const protocol = protocolOf(raw, isProxied, hop);
  const forwardedHost = isProxied ? (lastEntry(raw.headers["x-forwarded-host"]) ?? hop?.host) : undefined;
  const direct = targetAuthority || raw.headers.host || `localhost:${raw.socket.localPort ?? ""}`;
  const authority = forwardedHost || direct;
  const match = AUTHORITY.exec(authority);
  const standardPort = protocol === "https" ? 443 : 80;
  // A port in the host is the visitor's own, unless it is the one that the proxy connected to.
  const mayBeForwarded = isProxied && (!match?.[2] || (!forwardedHost && Number(match[2]) === raw.socket.localPort));
  const port = Number(((mayBeForwarded ? forwardedPort(raw) : undefined) ?? match?.[2]) || standardPort);
  if (!match || port > 65_535) throw new BadRequestError(`${describeValue(authority)} is not a valid host.`);
  const host = match[1]!.toLowerCase();
  const directHost = forwardedHost ? direct.toLowerCase().replace(/:\d*$/, "") : undefined;
  return { protocol, host, port, hostWithPort: port === standardPort ? host : `${host}:${port}`, directHost };
}
