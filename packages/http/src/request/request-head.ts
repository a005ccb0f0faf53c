import { randomUUID } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { BadRequestError, UriTooLongError } from "../errors.js";
import { mediaTypeOf } from "../formats.js";
import { pastLimit } from "../limits.js";
import type { HttpSettings } from "../settings.js";
import { clientAddress, type Origin, originOf, peerAddress } from "./proxies.js";

const ABSOLUTE_TARGET = /^https?:\/\/([^/?]*)\/?/i;
const REQUEST_ID = /^[\w@=.:-]{1,255}$/;

/** Node keeps only the first Host, and a proxy in front may have gone by another. */
function hasSeveralHosts({ rawHeaders }: IncomingMessage): boolean {
  let count = 0;
  for (let at = 0; at < rawHeaders.length; at += 2) {
    if (rawHeaders[at]!.length === 4 && rawHeaders[at]!.toLowerCase() === "host") count++;
  }
  return count > 1;
}

/** What a request's URL, headers and connection say. */
export class RequestHead {
  /** Node's own request. */
  readonly raw: IncomingMessage;
  readonly settings: HttpSettings;
  /** The prefix under which the app is mounted, or `""`. */
  readonly basePath: string;
  /** The path that routes match: still percent-encoded, without the base path. */
  readonly pathInfo: string;
  /** The query, without its `?`. */
  readonly queryString: string;
  readonly #targetAuthority: string | undefined;
  #origin: Origin | undefined;
  #ip: string | undefined;
  #id: string | undefined;

  constructor(raw: IncomingMessage, settings: HttpSettings, basePath: string) {
    this.raw = raw;
    this.settings = settings;
    this.basePath = basePath;
    let target = raw.url || "/";
    const absolute = target[0] === "/" ? null : ABSOLUTE_TARGET.exec(target);
    if (absolute) target = "/" + target.slice(absolute[0].length);
    this.#targetAuthority = absolute?.[1];
    const mark = target.indexOf("?");
    this.pathInfo = mark === -1 ? target : target.slice(0, mark);
    this.queryString = mark === -1 ? "" : target.slice(mark + 1);
  }

  /** Node's object of headers, whose names are in lower case. */
  get headers(): IncomingHttpHeaders {
    return this.raw.headers;
  }

  /** One header by its name in any case, as a single string. */
  header(name: string): string | undefined {
    const value: unknown = this.raw.headers[name.toLowerCase()];
    return Array.isArray(value) ? value.join(", ") : typeof value === "string" ? value : undefined;
  }

  /** Whether X-Requested-With says that a script sent the request. `fetch` does not set it. */
  get isXhr(): boolean {
    const sender = this.raw.headers["x-requested-with"];
    return sender !== undefined && /xmlhttprequest/i.test(String(sender));
  }

  /** The path as the visitor sent it: still percent-encoded, with any base path and without the query. */
  get path(): string {
    return this.basePath + this.pathInfo;
  }

  /** The path and the query. */
  get fullPath(): string {
    return this.queryString ? `${this.path}?${this.queryString}` : this.path;
  }

  /** The protocol, host and port, such as `"https://example.com"`. */
  get baseUrl(): string {
    return `${this.protocol}://${this.hostWithPort}`;
  }

  /** The whole URL. */
  get url(): string {
    return this.baseUrl + this.fullPath;
  }

  /** The protocol that the visitor used, which a trusted proxy may report. */
  get protocol(): "http" | "https" {
    return this.#resolveOrigin().protocol;
  }

  /** Whether the visitor used HTTPS. */
  get isSsl(): boolean {
    return this.protocol === "https";
  }

  /** The host's name, in lower case and without a port. */
  get host(): string {
    return this.#resolveOrigin().host;
  }

  /** The host, with the port unless that is the protocol's own. */
  get hostWithPort(): string {
    return this.#resolveOrigin().hostWithPort;
  }

  /** The name in the Host header, where a trusted proxy has named another. */
  get directHost(): string | undefined {
    return this.#resolveOrigin().directHost;
  }

  /** The port that the visitor used. */
  get port(): number {
    return this.#resolveOrigin().port;
  }

  /** The host without its subdomains, by the `tldLength` setting. An address has none. */
  get domain(): string | undefined {
    return (
      this.#labels()
        .slice(-1 - this.settings.tldLength)
        .join(".") || undefined
    );
  }

  /** The labels before the domain: `["a", "b"]` for `a.b.example.com`. */
  get subdomains(): string[] {
    return this.#labels().slice(0, -1 - this.settings.tldLength);
  }

  /** The same labels joined with dots, or `""`. */
  get subdomain(): string {
    return this.subdomains.join(".");
  }

  /** The visitor's address, looking past the proxies that `trustProxy` names. */
  get ip(): string {
    this.#ip ??= clientAddress(this.raw, this.settings.trust);
    return this.#ip;
  }

  /** The same as `ip`. */
  get remoteIp(): string {
    return this.ip;
  }

  /** Whether the visitor is on this machine. */
  get isLocal(): boolean {
    return [this.ip, peerAddress(this.raw)].every((address) => address === "::1" || address.startsWith("127."));
  }

  /** The X-Request-Id header if it looks like an id, else a new UUID. */
  get requestId(): string {
    if (this.#id !== undefined) return this.#id;
    const given = this.raw.headers["x-request-id"];
    this.#id = typeof given === "string" && REQUEST_ID.test(given) ? given : randomUUID();
    return this.#id;
  }

  /** The Referer header: the page that the visitor came from. */
  get referer(): string | undefined {
    return this.raw.headers.referer;
  }

  /** The User-Agent header. */
  get userAgent(): string | undefined {
    return this.raw.headers["user-agent"];
  }

  /** The body's Content-Type, without its parameters. */
  get mediaType(): string | undefined {
    return mediaTypeOf(this.raw.headers["content-type"] ?? "") || undefined;
  }

  /** The body's declared length in bytes. */
  get contentLength(): number | undefined {
    const length = this.raw.headers["content-length"];
    return length === undefined ? undefined : Number(length);
  }

  /** Whether the headers announce a body. */
  get hasBody(): boolean {
    return this.raw.headers["transfer-encoding"] !== undefined || Boolean(this.contentLength);
  }

  assertWellFormed(): void {
    const { limits } = this.settings;
    if (this.basePath.length + (this.raw.url?.length ?? 0) > limits.urlLength) {
      throw new UriTooLongError(pastLimit("The URL has more bytes", "urlLength", limits));
    }
    if (hasSeveralHosts(this.raw)) throw new BadRequestError("The request has more than one Host header.");
    this.#resolveOrigin();
  }

  #resolveOrigin(): Origin {
    this.#origin ??= originOf(this.raw, this.settings.trust, this.#targetAuthority);
    return this.#origin;
  }

  #labels(): string[] {
    const { host } = this;
    return host[0] === "[" || isIP(host) ? [] : host.split(".").filter(Boolean);
  }
}
