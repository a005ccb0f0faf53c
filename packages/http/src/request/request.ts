import type { IncomingMessage } from "node:http";
import { ArgumentError, andThen, describeValue, type MaybePromise, markFromRequest } from "@millrace/support";
import { BadRequestError } from "../errors.js";
import { ANY_FORMAT } from "../formats.js";
import { Params } from "../params/params.js";
import { parseUrlEncoded } from "../params/url-encoded.js";
import { emptyHash, markDeeply, type ParamHash } from "../params/values.js";
import { type HttpSettings, httpSettings } from "../settings.js";
import { acceptedFormats, isBrowserLike } from "./accept.js";
import { RequestBody } from "./body.js";
import { RequestHead } from "./request-head.js";

/** What a server that the app is mounted in has already done to the request. */
export interface Mount {
  /** The prefix that it took off the URL. Express' `baseUrl` is the default. */
  readonly basePath?: string;
  /** The body that it read. The default is the request's `body`. */
  readonly body?: unknown;
}

const OVERRIDES = new Set(["GET", "HEAD", "PUT", "POST", "DELETE", "OPTIONS", "PATCH", "LINK", "UNLINK"]);
const HTML: readonly string[] = Object.freeze(["html"]);
const NONE: readonly string[] = Object.freeze([]);

/** One HTTP request. Nothing is parsed until it is asked for. */
export class Request extends RequestHead {
  readonly #mount: Mount | undefined;
  #method: string;
  #body: RequestBody | undefined;
  #query: ParamHash | undefined;
  #pathParameters: Readonly<Record<string, unknown>> | undefined;
  #params: Params | undefined;
  #formats: readonly string[] | undefined;
  #chosenFormats: readonly string[] | undefined;
  #variant = NONE;

  constructor(raw: IncomingMessage, settings: HttpSettings = httpSettings(), mount?: Mount) {
    super(raw, settings, mount?.basePath ?? (raw as { baseUrl?: string }).baseUrl ?? "");
    this.#mount = mount;
    this.#method = raw.method ?? "GET";
  }

  /** The method in capitals, after a POST's `_method` field or X-HTTP-Method-Override header. */
  get method(): string {
    return this.#method;
  }

  /** The method on the wire. */
  get originalMethod(): string {
    return this.raw.method ?? "GET";
  }

  /** Whether `method` is GET. */
  get isGet(): boolean {
    return this.#method === "GET";
  }

  /** Whether `method` is HEAD. */
  get isHead(): boolean {
    return this.#method === "HEAD";
  }

  /** Whether `method` is POST. */
  get isPost(): boolean {
    return this.#method === "POST";
  }

  /** Whether `method` is PUT. */
  get isPut(): boolean {
    return this.#method === "PUT";
  }

  /** Whether `method` is PATCH. */
  get isPatch(): boolean {
    return this.#method === "PATCH";
  }

  /** Whether `method` is DELETE. */
  get isDelete(): boolean {
    return this.#method === "DELETE";
  }

  /** Parses the query and the body within the limits, and applies `_method`. */
  readBody(): MaybePromise<void> {
    if (this.queryString !== "") this.#parseQuery();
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

  /** Repeats the chosen parameters of the body under `name`. */
  wrapBody(name: string, isChosen: (key: string) => boolean): void {
    const parameters = this.#body?.parameters;
    if (parameters === undefined) return;
    const wrapped = Object.fromEntries(Object.entries(parameters).filter(([key]) => isChosen(key)));
    this.#body!.parameters = Object.assign(emptyHash(), parameters, { [name]: wrapped });
    this.#params = undefined;
  }

  /** The parameters in the query. */
  get queryParameters(): ParamHash {
    return markDeeply(this.#parseQuery());
  }

  /** The parameters in the body. */
  get requestParameters(): ParamHash {
    return markDeeply(this.#body?.parameters ?? emptyHash());
  }

  /** The route's segments and defaults, with `controller` and `action`. */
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

  /** The variants to prefer. After `request.variant = "phone"`, `show.html+phone.ets` comes first. */
  get variant(): readonly string[] {
    return this.#variant;
  }

  set variant(variant: string | readonly string[] | null | undefined) {
    const names = [variant ?? []].flat();
    const wrong = names.findIndex((name) => typeof name !== "string" || !/^[\w-]+$/.test(name));
    if (wrong !== -1) throw new ArgumentError(`A variant is a word like "phone", not ${describeValue(names[wrong])}.`);
    this.#variant = names;
  }

  #parseQuery(): ParamHash {
    this.#query ??= parseUrlEncoded(this.queryString, this.settings.limits);
    return this.#query;
  }

  #openBody(): RequestBody | undefined {
    const { raw } = this;
    if (!this.hasBody) return undefined;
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
