import type { ServerResponse } from "node:http";
import { andThen, type Duration, isThenable, type MaybePromise } from "@millrace/support";
import { ResponseCommittedError } from "../errors.js";
import { mediaTypeOf } from "../formats.js";
import type { Request } from "../request/request.js";
import { type Status, statusCodeOf } from "../status.js";
import { allowsSharedCaching, type CacheControl, type ExpiresInOptions, formatCacheControl } from "./cache-control.js";
import { httpDate, strongEtagOf, type Validators } from "./conditional.js";
import { checkedHeaderValue, committedError, type HeaderValue, ResponseHeaders, withVary } from "./headers.js";
import { type EndListener, Lifetime } from "./lifetime.js";
import { StreamingBody } from "./streaming-body.js";
import { type Chunk, SHARED_CACHE_HEADERS, Transmission } from "./transmission.js";

export interface StreamOptions {
  /** Adds `no-transform` to Cache-Control, which asks proxies not to collect the body in order to compress it. */
  readonly noTransform?: boolean;
}

/** These describe one body, so they must not stay on the error page that replaces it. */
const BODY_HEADERS = [
  ...["content-type", "content-length", "content-encoding", "content-disposition", "content-range"],
  ...["accept-ranges", "etag", "last-modified", "cache-control", "location"],
  ...SHARED_CACHE_HEADERS,
];

/** One HTTP response. It commits once: the hooks run, and from then on its status and headers are settled. */
export class Response {
  /** Node's own response. What is written to it bypasses the session, the cookies and compression. */
  readonly raw: ServerResponse;
  readonly request: Request;
  /** The headers, which can change until the response is committed. */
  readonly headers: ResponseHeaders;
  /** A buffered body that has been rendered but not yet sent. An after action may replace it. */
  body: Chunk | undefined;
  readonly #lifetime: Lifetime;
  readonly #transmission: Transmission;
  #hooks: (() => unknown)[] | undefined;
  #committing: Promise<void> | undefined;
  #isCommitted = false;
  #hasChosenBody = false;
  #stream: StreamingBody | undefined;
  #cacheControl: CacheControl | undefined;

  constructor(raw: ServerResponse, request: Request) {
    this.raw = raw;
    this.request = request;
    this.#lifetime = new Lifetime(raw, request);
    this.#transmission = new Transmission(raw, request, this.#lifetime);
    this.headers = new ResponseHeaders(this.#transmission.fields, raw, this);
  }

  /** When the request arrived, by `performance.now()`. */
  get startedAt(): number {
    return this.#lifetime.startedAt;
  }

  /** The status code. It can be set to a number, or to a name such as `"notFound"`. */
  get status(): number {
    return this.#transmission.status;
  }

  set status(status: Status) {
    this.assertOpen("the status");
    this.#transmission.status = statusCodeOf(status);
  }

  /** A header's value; several are joined with commas. */
  getHeader(name: string): string | undefined {
    return this.headers.get(name);
  }

  /** Whether the header is set. */
  hasHeader(name: string): boolean {
    return this.headers.has(name);
  }

  /** Replaces a header. It throws once the response is committed, as a streamed one is before its templates run. */
  setHeader(name: string, value: HeaderValue): void {
    this.headers.set(name, value);
  }

  /** Adds another line with this name. */
  appendHeader(name: string, value: string): void {
    this.headers.append(name, value);
  }

  /** Removes a header, a default one included. */
  deleteHeader(name: string): void {
    this.headers.delete(name);
  }

  /** Says that the response depends on this request header. */
  vary(name: string): void {
    this.headers.set("vary", withVary(this.#transmission.fields.vary, name));
  }

  /** The Content-Type header. It can be set to a media type or a format's name. */
  get contentType(): string | undefined {
    return this.headers.get("content-type");
  }

  /** Takes a format's name or a media type, and adds `charset=utf-8` unless a charset is given. */
  set contentType(type: string) {
    const { formats } = this.request.settings;
    const known = formats.contentTypeOf(type);
    if (known !== undefined && !this.#isCommitted) {
      this.#transmission.fields["content-type"] = known;
      return;
    }
    if (!type.includes("/")) formats.assertKnown(type);
    this.headers.set("content-type", /;\s*charset=/i.test(type) ? type : `${type}; charset=utf-8`);
  }

  /** The Content-Type without its parameters. */
  get mediaType(): string | undefined {
    return mediaTypeOf(this.contentType ?? "") || undefined;
  }

  /** Adds to the directives that this method, `expiresIn` and `setValidators` have set. */
  mergeCacheControl(directives: CacheControl): void {
    const merged = { ...this.#cacheControl, ...directives };
    this.headers.set("cache-control", formatCacheControl(merged));
    this.#cacheControl = merged;
  }

  /** Lets the browser, and with `public` any cache, keep the response for this long. */
  expiresIn(duration: Duration, options: ExpiresInOptions = {}): void {
    this.#cacheControl = undefined;
    this.mergeCacheControl({ ...options, maxAge: duration });
  }

  /** Has caches ask again before each use of the response. */
  expiresNow(): void {
    this.#cacheControl = undefined;
    this.mergeCacheControl({ noCache: true });
  }

  /** Forbids every cache to keep the response. */
  noStore(): void {
    this.#cacheControl = undefined;
    this.mergeCacheControl({ noStore: true });
  }

  /** Whether a shared cache may give this response to another visitor. */
  get isPubliclyCacheable(): boolean {
    return allowsSharedCaching(this.headers.get("cache-control"));
  }

  setValidators({ etag, strongEtag, lastModified, public: isPublic, cacheControl }: Validators): void {
    if (strongEtag !== undefined) this.headers.set("etag", strongEtagOf(strongEtag));
    else if (etag !== undefined) this.headers.set("etag", `W/${strongEtagOf(etag)}`);
    if (lastModified !== undefined) this.headers.set("last-modified", httpDate(lastModified));
    if (isPublic) this.mergeCacheControl({ public: true });
    if (cacheControl) this.mergeCacheControl(cacheControl);
  }

  /** Whether the client already has the response that the ETag and Last-Modified headers describe. */
  get isFresh(): boolean {
    return this.#transmission.isFresh;
  }

  /** Sends a 103 with Link headers, unless it is too late or the client's HTTP has no such thing. */
  earlyHints(links: string | readonly string[]): void {
    const lines = [links].flat().map((link) => `Link: ${checkedHeaderValue("Link", link)}\r\n`);
    if (lines.length === 0 || this.headersSent || this.isClosed || this.raw.req.httpVersion !== "1.1") return;
    // Node's writeEarlyHints refuses valid links, such as one with a quoted media query.
    this.raw.socket?.write(`HTTP/1.1 103 Early Hints\r\n${lines.join("")}\r\n`, "latin1");
  }

  /** Whether the status and headers are settled. */
  get isCommitted(): boolean {
    return this.#isCommitted;
  }

  /** Whether the headers have left. Until they have, a committed response can be reopened. */
  get headersSent(): boolean {
    return this.raw.headersSent;
  }

  /** Whether nothing more can be sent: the response has ended, or the client has left. */
  get isClosed(): boolean {
    return this.#transmission.isClosed;
  }

  /** Aborts when the connection closes before the response is whole. */
  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  /** Throws once the response is committed. `what` names the change, as in `the cookie "theme"`. */
  assertOpen(what: string, remedy?: string): void {
    if (this.#isCommitted) throw committedError(what, remedy);
  }

  /** Runs `hook` once, just before the headers are settled. Hooks run in order, and may be async. */
  onCommit(hook: () => unknown): void {
    this.assertOpen("the commit hooks");
    this.#hooks ??= [];
    this.#hooks.push(hook);
  }

  /** Calls `listener` once, when the response has ended in any way; at once if it already has. */
  onEnd(listener: EndListener): void {
    this.#lifetime.onEnd(listener);
  }

  /** Shows `listener` each piece of the body, before compression. */
  tee(listener: (chunk: Chunk) => void): void {
    this.#transmission.tees ??= [];
    this.#transmission.tees.push(listener);
  }

  /** The error that the end event reports, if there is one yet. */
  get error(): unknown {
    return this.#lifetime.error;
  }

  /** Sets the outcome that the end event reports. `failed` outranks `recovered`, and the first error is kept. */
  recordOutcome(outcome: "recovered" | "failed", error?: unknown): void {
    this.#lifetime.noteOutcome(outcome, error);
  }

  commit(): MaybePromise<void> {
    if (this.#committing) return this.#committing;
    while (this.#hooks?.length) {
      const result = this.#hooks.shift()!();
      if (!isThenable(result)) continue;
      const settled = Promise.resolve(result).finally(() => {
        this.#committing = undefined;
      });
      this.#committing = settled.then(() => this.commit());
      return this.#committing;
    }
    this.#isCommitted = true;
  }

  /** Makes way for an error page. Cookies and other headers stay, and hooks that have run do not run again. */
  reopen(): void {
    if (this.headersSent) throw new ResponseCommittedError("The response cannot be replaced: its headers have left.");
    this.#isCommitted = this.#hasChosenBody = false;
    this.#stream?.abandon();
    this.body = this.#stream = this.#cacheControl = this.#transmission.tees = undefined;
    this.#transmission.status = 200;
    for (const name of BODY_HEADERS) this.headers.delete(name);
  }

  /** Commits, and sends a whole body with its length and an ETag, or a 304 if the client has it. */
  send(body: Chunk = ""): MaybePromise<void> {
    this.#chooseBody();
    const committing = this.commit();
    return committing ? committing.then(() => this.#transmission.sendWhole(body)) : this.#transmission.sendWhole(body);
  }

  /** Commits, and gives a body to write in pieces. The headers leave with the first. */
  stream(options?: StreamOptions): MaybePromise<StreamingBody> {
    this.#chooseBody();
    const body = new StreamingBody(this.#transmission, options?.noTransform ?? false);
    this.#stream = body;
    return andThen(this.commit(), () => body);
  }

  /** Ends a response whose headers have left, without the end of its body. */
  cutShort(error?: unknown): void {
    this.#stream?.cutShort("", error);
    if (this.#stream || this.isClosed) return;
    this.#lifetime.noteCutShort(error);
    this.raw.destroy();
  }

  #chooseBody(): void {
    if (this.#hasChosenBody || this.headersSent) {
      throw new ResponseCommittedError("This response already has a body. A request is answered only once.");
    }
    this.#hasChosenBody = true;
  }
}
