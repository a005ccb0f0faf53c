import { randomUUID } from "node:crypto";
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { ArgumentError, andThen, describeValue, type MaybePromise, markFromRequest } from "@millrace/support";
import { BadRequestError, UriTooLongError } from "../errors.js";
import { ANY_FORMAT, mediaTypeOf } from "../formats.js";
import { pastLimit } from "../limits.js";
import { Params } from "../params/params.js";
import { parseUrlEncoded } from "../params/url-encoded.js";
import { emptyHash, markDeeply, type ParamHash } from "../params/values.js";
import { type HttpSettings, httpSettings } from "../settings.js";
import { acceptedFormats, isBrowserLike } from "./accept.js";
import { RequestBody } from "./body.js";
import { clientAddress, type Origin, originOf, peerAddress } from "./proxies.js";

/** What a server that the app is mounted in has already done to the request. */
export interface Mount {
  /** The prefix that it took off the URL. Express' `baseUrl` is the default. */
  readonly basePath?: string;
  /** The body that it read. The default is the request's `body`. */
  readonly body?: unknown;
}

const ABSOLUTE_TARGET = /^https?:\/\/([^/?]*)\/?/i;
const OVERRIDES = new Set(["GET", "HEAD", "PUT", "POST", "DELETE", "OPTIONS", "PATCH", "LINK", "UNLINK"]);
const REQUEST_ID = /^[\w@=.:-]{1,255}$/;
const HTML: readonly string[] = Object.freeze(["html"]);
const NONE: readonly string[] = Object.freeze([]);

/** One HTTP request. Nothing is parsed until it is asked for. */
export class Request {
  readonly raw: IncomingMessage;
  readonly settings: HttpSettings;
  /** The prefix under which the app is mounted, or `""`. */
  readonly basePath: string;
  /** The path that routes match: still percent-encoded, without the base path. */
  readonly pathInfo: string;
  /** The query, without its `?`. */
  readonly queryString: string;
  readonly #targetAuthority: string | undefined;
  readonly #mount: Mount | undefined;
  #method: string;
  #origin: Origin | undefined;
  #ip: string | undefined;
  #id: string | undefined;
  #body: RequestBody | undefined;
  #query: ParamHash | undefined;
  #pathParameters: Readonly<Record<string, unknown>> | undefined;
  #params: Params | undefined;
  #formats: readonly string[] | undefined;
  #chosenFormats: readonly string[] | undefined;
  #variant = NONE;

  constructor(raw: IncomingMessage, settings: HttpSettings = httpSettings(), mount?: Mount) {
    this.raw = raw;
    this.settings = settings;
    this.#mount = mount;
    this.#method = raw.method ?? "GET";
    this.basePath = mount?.basePath ?? (raw as { baseUrl?: string }).baseUrl ?? "";
    let target = raw.url || "/";
    const absolute = target[0] === "/" ? null : ABSOLUTE_TARGET.exec(target);
    if (absolute) target = "/" + target.slice(absolute[0].length);
    this.#targetAuthority = absolute?.[1];
    const mark = target.indexOf("?");
    this.pathInfo = mark === -1 ? target : target.slice(0, mark);
    this.queryString = mark === -1 ? "" : target.slice(mark + 1);
  }

  get headers(): IncomingHttpHeaders {
    return this.raw.headers;
  }

  /** One header by its name in any case, as a single string. */
  header(name: string): string | undefined {
    const value: unknown = this.raw.headers[name.toLowerCase()];
    return Array.isArray(value) ? value.join(", ") : typeof value === "string" ? value : undefined;
  }

  /** The method in capitals, after a POST's `_method` field or X-HTTP-Method-Override header. */
  get method(): string {
    return this.#method;
  }

  /** The method on the wire. */
  get originalMethod(): string {
    return this.raw.method ?? "GET";
  }

  get isGet(): boolean {
    return this.#method === "GET";
  }

  get isHead(): boolean {
    return this.#method === "HEAD";
  }

  get isPost(): boolean {
    return this.#method === "POST";
  }

  get isPut(): boolean {
    return this.#method === "PUT";
  }

  get isPatch(): boolean {
    return this.#method === "PATCH";
  }

  get isDelete(): boolean {
    return this.#method === "DELETE";
  }

  get isXhr(): boolean {
    const sender = this.raw.headers["x-requested-with"];
    return sender !== undefined && /xmlhttprequest/i.test(String(sender));
  }

  get path(): string {
    return this.basePath + this.pathInfo;
  }

  get fullPath(): string {
    return this.queryString ? `${this.path}?${this.queryString}` : this.path;
  }

  get baseUrl(): string {
    return `${this.protocol}://${this.hostWithPort}`;
  }

  get url(): string {
    return this.baseUrl + this.fullPath;
  }

  get protocol(): "http" | "https" {
    return this.#resolveOrigin().protocol;
  }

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

  get port(): number {
    return this.#resolveOrigin().port;
  }

  get domain(): string | undefined {
    return (
      this.#labels()
        .slice(-1 - this.settings.tldLength)
        .join(".") || undefined
    );
  }

  get subdomains(): string[] {
    return this.#labels().slice(0, -1 - this.settings.tldLength);
  }

  get subdomain(): string {
    return this.subdomains.join(".");
  }

  /** The visitor's address, looking past the proxies that `trustProxy` names. */
  get ip(): string {
    this.#ip ??= clientAddress(this.raw, this.settings.trust);
    return this.#ip;
  }

  get remoteIp(): string {
    return this.ip;
  }

  get isLocal(): boolean {
    return [this.ip, peerAddress(this.raw)].every((address) => address === "::1" || address.startsWith("127."));
  }

  /** The X-Request-Id header if it looks like an id, else a new UUID. */
  get id(): string {
    if (this.#id !== undefined) return this.#id;
    const given = this.raw.headers["x-request-id"];
    this.#id = typeof given === "string" && REQUEST_ID.test(given) ? given : randomUUID();
    return this.#id;
  }

  get referer(): string | undefined {
    return this.raw.headers.referer;
  }

  get userAgent(): string | undefined {
    return this.raw.headers["user-agent"];
  }

  get mediaType(): string | undefined {
    return mediaTypeOf(this.raw.headers["content-type"] ?? "") || undefined;
  }

  get contentLength(): number | undefined {
    const length = this.raw.headers["content-length"];
    return length === undefined ? undefined : Number(length);
  }

  /** Checks the request against the limits, parses its body and applies `_method`. The app does this before routing. */
  readBody(): MaybePromise<void> {
    const { limits } = this.settings;
    if (this.basePath.length + (this.raw.url?.length ?? 0) > limits.urlLength) {
      throw new UriTooLongError(pastLimit("The URL has more bytes", "urlLength", limits));
    }
    this.#resolveOrigin();
    const body = this.#openBody();
    if (!body) return this.#overrideMethod(undefined);
    return andThen(body.parse(), () => {
      this.#params = this.#formats = undefined;
      this.#overrideMethod(body.isForm ? body.parameters?._method : undefined);
    });
  }

  /** The body's bytes, up to `limits.bodySize`. To stream a larger one, read `raw`. */
  async rawBody(): Promise<Buffer> {
    return this.#openBody()?.bytes() ?? Buffer.alloc(0);
  }

  /** The body as text in its declared charset. */
  async rawPost(): Promise<string> {
    return this.#openBody()?.text() ?? "";
  }

  /** Keeps the uploaded files past the end of the response, until `work` settles. */
  keepUploadsUntil(work: PromiseLike<unknown>): void {
    this.#body?.uploads?.keepUntil(work);
  }

  /** Removes the uploaded files. The response does this when it ends. */
  releaseUploads(): void {
    this.#body?.uploads?.release();
  }

  get queryParameters(): ParamHash {
    return markDeeply(this.#parseQuery());
  }

  /** The parameters in the body. */
  get requestParameters(): ParamHash {
    return markDeeply(this.#body?.parameters ?? emptyHash());
  }

  get pathParameters(): Readonly<Record<string, unknown>> {
    return markFromRequest(this.#pathParameters ?? {});
  }

  set pathParameters(parameters: Readonly<Record<string, unknown>>) {
    this.#pathParameters = parameters;
    this.#params = this.#formats = undefined;
  }

  /** All parameters. The path's win over the query's, and those over the body's. */
  get params(): Params {
    this.#params ??= new Params(
      Object.assign(emptyHash(), this.#body?.parameters, this.#parseQuery(), this.#pathParameters),
    );
    return this.#params;
  }

  /** The names of the formats that the request asks for, best first. `ANY_FORMAT` may be among them. */
  get formats(): readonly string[] {
    if (this.#chosenFormats) return this.#chosenFormats;
    this.#formats ??= this.#requestedFormats();
    return this.#formats;
  }

  set formats(names: readonly string[]) {
    for (const name of names) if (name !== ANY_FORMAT) this.settings.formats.assertKnown(name);
    this.#chosenFormats = [...names];
  }

  /** The best format: `"html"` when anything will do, `undefined` when the request names none that is known. */
  get format(): string | undefined {
    const best = this.formats[0];
    return best === ANY_FORMAT ? "html" : best;
  }

  set format(name: string) {
    this.formats = [name];
  }

  /** Picks the offered format that suits the request best. Offering `ANY_FORMAT` accepts the request's own. */
  negotiateFormat(offered: readonly string[]): string | undefined {
    const match = this.formats.find((name) => name === ANY_FORMAT || offered.includes(name));
    const chosen = match === ANY_FORMAT ? offered[0] : match;
    return chosen === ANY_FORMAT || (chosen === undefined && offered.includes(ANY_FORMAT)) ? this.format : chosen;
  }

  /** Whether the Accept header decided the format, so that the response needs `Vary: Accept`. */
  get variesByAccept(): boolean {
    return !this.#chosenFormats && this.#meaningfulAccept() !== undefined && this.#formatParameter() === undefined;
  }

  get variant(): readonly string[] {
    return this.#variant;
  }

  set variant(variant: string | readonly string[] | null | undefined) {
    const names = [variant ?? []].flat();
    const wrong = names.findIndex((name) => typeof name !== "string" || !/^[\w-]+$/.test(name));
    if (wrong !== -1) throw new ArgumentError(`A variant is a word like "phone", not ${describeValue(names[wrong])}.`);
    this.#variant = names;
  }

  #resolveOrigin(): Origin {
    this.#origin ??= originOf(this.raw, this.settings.trust, this.#targetAuthority);
    return this.#origin;
  }

  #labels(): string[] {
    const { host } = this;
    return host[0] === "[" || isIP(host) ? [] : host.split(".").filter(Boolean);
  }

  #parseQuery(): ParamHash {
    this.#query ??= parseUrlEncoded(this.queryString, this.settings.limits);
    return this.#query;
  }

  #openBody(): RequestBody | undefined {
    const { raw } = this;
    if (raw.headers["transfer-encoding"] === undefined && !this.contentLength) return undefined;
    this.#body ??= new RequestBody(raw, this.settings, this.#mount?.body ?? (raw as { body?: unknown }).body);
    return this.#body;
  }

  #overrideMethod(field: unknown): void {
    if (this.raw.method !== "POST") return;
    const wanted = field ?? this.raw.headers["x-http-method-override"];
    if (typeof wanted === "string" && OVERRIDES.has(wanted.toUpperCase())) this.#method = wanted.toUpperCase();
  }

  #formatParameter(): unknown {
    try {
      const inQuery = this.queryString === "" ? undefined : this.#parseQuery().format;
      return this.#pathParameters?.format ?? inQuery ?? this.#body?.parameters?.format ?? undefined;
    } catch (error) {
      // The page that reports a malformed query needs a format too.
      if (error instanceof BadRequestError) return this.#pathParameters?.format;
      throw error;
    }
  }

  #meaningfulAccept(): string | undefined {
    const { accept } = this.raw.headers;
    if (this.isXhr) return accept || this.mediaType;
    return accept && !isBrowserLike(accept) ? accept : undefined;
  }

  #requestedFormats(): readonly string[] {
    const { formats } = this.settings;
    const parameter = this.#formatParameter();
    if (parameter !== undefined) {
      const name = typeof parameter === "string" ? formats.forExtension(parameter) : undefined;
      return name === undefined ? NONE : [name];
    }
    const accept = this.#meaningfulAccept();
    if (accept !== undefined) return acceptedFormats(accept, formats);
    const dot = this.pathInfo.lastIndexOf(".");
    const bySuffix = dot === -1 ? undefined : formats.forExtension(this.pathInfo.slice(dot + 1));
    if (bySuffix !== undefined) return [bySuffix];
    return this.isXhr ? ["js"] : HTML;
  }
}
