import { ServerResponse } from "node:http";
import { Socket } from "node:net";
import type { MaybePromise } from "@millrace/support";
import { closeAfterBody } from "../params/read-bytes.js";
import type { Request } from "../request/request.js";
import { hasBody } from "../status.js";
import { REVALIDATE } from "./cache-control.js";
import { acceptedEncodings, compress, type Encoding, GzipSegments, isCompressible } from "./compression.js";
import { etagOf, hasChanged, isFresh } from "./conditional.js";
import { borrowUtf8 } from "./encoding.js";
import { type HeaderFields, withVary } from "./headers.js";
import type { Lifetime } from "./lifetime.js";

/** Text or bytes. */
export type Chunk = string | Uint8Array;

/** These let a cache keep a response whatever its Cache-Control says. */
export const SHARED_CACHE_HEADERS = ["expires", "cdn-cache-control", "surrogate-control", "x-accel-expires"];

const NO_BYTES = new Uint8Array();
const BUFFERED_ENCODINGS: readonly Encoding[] = ["br", "gzip"];

/** What a committed response does to its own status and headers on the way out. */
export class Transmission {
  readonly raw: ServerResponse;
  readonly lifetime: Lifetime;
  readonly fields: HeaderFields;
  status = 200;
  tees: ((chunk: Chunk) => void)[] | undefined;
  readonly request: Request;

  constructor(raw: ServerResponse, request: Request, lifetime: Lifetime) {
    this.raw = raw;
    this.lifetime = lifetime;
    // V8 gives each spread copy shapes of its own as keys are added, which made every header slow to set.
    this.fields = Object.assign({}, request.settings.defaultHeaders);
    this.request = request;
  }

  get isClosed(): boolean {
    return this.lifetime.hasEnded || this.raw.destroyed || this.raw.writableEnded;
  }

  get isEventStream(): boolean {
    return String(this.fields["content-type"]).startsWith("text/event-stream");
  }

  /** Whether the client's copy of this response is current. */
  get isFresh(): boolean {
    const { method, headers } = this.request;
    if (headers["if-none-match"] === undefined && headers["if-modified-since"] === undefined) return false;
    return (
      (method === "GET" || method === "HEAD") && isFresh(headers, this.#field("etag"), this.#field("last-modified"))
    );
  }

  tee(chunk: Chunk): void {
    if (this.tees) for (const listener of this.tees) listener(chunk);
  }

  sendWhole(body: Chunk): MaybePromise<void> {
    this.tee(body);
    if (this.isClosed) return;
    const { fields } = this;
    const bytes = typeof body === "string" ? this.encode(body) : body;
    this.#adoptHostHeaders();
    const isSuccess = this.status === 200 || this.status === 201;
    if (isSuccess && bytes.length > 0 && !this.#hasValidator()) fields.etag = etagOf(bytes);
    fields["cache-control"] ??= this.#hasValidator() ? REVALIDATE : "no-cache";
    const { compression } = this.request.settings;
    const isWorthIt = compression !== undefined && bytes.length >= compression.threshold;
    const encoding = isWorthIt ? this.#chooseEncoding(BUFFERED_ENCODINGS) : undefined;
    if (this.status === 200 && this.#isOtherVersionWanted()) {
      this.status = 412;
      // The refusal is of one client's condition, and no cache may give it to another.
      for (const name of SHARED_CACHE_HEADERS) {
        delete fields[name];
        this.raw.removeHeader(name);
      }
      fields["cache-control"] = "no-store";
      return this.#finish(NO_BYTES);
    }
    if (this.status === 200 && this.isFresh) this.status = 304;
    if (!encoding || !hasBody(this.status)) return this.#finish(bytes);
    fields["content-encoding"] = encoding;
    const compressed = compress(bytes, encoding, compression!);
    return compressed instanceof Promise ? compressed.then((ready) => this.#finish(ready)) : this.#finish(compressed);
  }

  /** Writes the head of a streamed response, and gives the compressor that its body needs. */
  startStream(noTransform: boolean): GzipSegments | undefined {
    const { fields } = this;
    this.#adoptHostHeaders();
    fields["cache-control"] ??= this.status === 200 || this.status === 201 ? REVALIDATE : "no-cache";
    const { compression } = this.request.settings;
    const isGzipped = compression && fields["content-length"] === undefined && this.#chooseEncoding(["gzip"]);
    if (isGzipped) fields["content-encoding"] = "gzip";
    // This is meant for proxies, so it comes after our own compression, which delays nothing.
    if (noTransform && !this.#forbidsTransform()) fields["cache-control"] += ", no-transform";
    if (fields["content-length"] === undefined) fields["x-accel-buffering"] ??= "no";
    // Chromium goes on reading an aborted response whose socket it could reuse, and has only six for a host.
    if (this.isEventStream) this.raw.shouldKeepAlive = false;
    this.#writeHead();
    return isGzipped ? new GzipSegments(compression.gzipLevel) : undefined;
  }

  /** Middleware that wraps `end` may keep the bytes, and a socket that is not the system's may pass them on uncopied. */
  encode(text: string): Buffer {
    const isCopiedOut = this.raw.end === ServerResponse.prototype.end && this.raw.socket?.constructor === Socket;
    return isCopiedOut ? borrowUtf8(text, this.lifetime) : Buffer.from(text);
  }

  #finish(bytes: Uint8Array): void {
    if (this.isClosed) return;
    const isHead = this.raw.req.method === "HEAD";
    if (!isHead || bytes.length > 0 || this.fields["content-length"] === undefined) {
      this.fields["content-length"] = String(bytes.length);
    }
    this.#writeHead();
    if (isHead || !hasBody(this.status)) this.raw.end();
    else this.raw.end(bytes);
  }

  /** Only a GET or HEAD can be refused this late: any other method has had its effect. */
  #isOtherVersionWanted(): boolean {
    const { headers, isGet, isHead } = this.request;
    if (headers["if-match"] === undefined && headers["if-unmodified-since"] === undefined) return false;
    return (isGet || isHead) && hasChanged(headers, this.#field("etag"), this.#field("last-modified"));
  }

  /** A 304 or a 206 stands for a 200 that may have been compressed, and must describe that. */
  #describeCompressible(): void {
    const { fields } = this;
    const type = this.#field("content-type");
    if (type !== undefined && !isCompressible(type)) return;
    fields.vary = withVary(fields.vary, "Accept-Encoding");
    const weak = `W/${fields.etag}`;
    if (this.status === 304 && this.request.headers["if-none-match"]?.includes(weak)) fields.etag = weak;
  }

  #writeHead(): void {
    if ((this.status === 304 || this.status === 206) && this.request.settings.compression) this.#describeCompressible();
    if (!hasBody(this.status)) {
      for (const name of ["content-type", "content-length", "content-encoding"]) {
        delete this.fields[name];
        if (this.raw.hasHeader(name)) this.raw.removeHeader(name);
      }
      if (this.status === 205) this.fields["content-length"] = "0";
    }
    if (this.request.hasBody && !this.raw.req.complete) closeAfterBody(this.raw.req);
    this.lifetime.noteFirstByte();
    this.raw.writeHead(this.status, this.fields);
  }

  #field(name: string): string | undefined {
    return (this.fields[name] ?? this.raw.getHeader(name))?.toString();
  }

  #hasValidator(): boolean {
    return this.fields.etag !== undefined || this.fields["last-modified"] !== undefined;
  }

  #forbidsTransform(): boolean {
    return this.#field("cache-control")?.includes("no-transform") ?? false;
  }

  #chooseEncoding(offered: readonly Encoding[]): Encoding | undefined {
    const { fields } = this;
    if (!hasBody(this.status) || this.status === 206 || fields["content-encoding"] !== undefined) return undefined;
    if (!isCompressible(this.#field("content-type")) || this.#forbidsTransform()) return undefined;
    fields.vary = withVary(fields.vary, "Accept-Encoding");
    const [encoding] = acceptedEncodings(this.request.header("accept-encoding"), offered);
    // Ranges count the bytes as they are stored, so a compressed download cannot be resumed.
    if (encoding) delete fields["accept-ranges"];
    // A strong tag promises the same bytes, which another encoding breaks.
    if (encoding && this.#field("etag")?.startsWith('"')) fields.etag = `W/${fields.etag}`;
    return encoding;
  }

  /** Headers that middleware set on Node's response win over our defaults, and its cookies join ours. */
  #adoptHostHeaders(): void {
    const { fields, raw } = this;
    for (const name of raw.getHeaderNames()) {
      const theirs = [raw.getHeader(name) ?? []].flat().map(String);
      const ours = Object.hasOwn(fields, name) ? fields[name] : undefined;
      if (ours === undefined || ours === this.request.settings.defaultHeaders[name]) {
        fields[name] = theirs.length === 1 ? theirs[0]! : theirs;
      } else if (name === "set-cookie") fields[name] = [...new Set(theirs.concat(ours))];
      else if (name === "vary") fields[name] = String(ours).split(/, ?/).reduce(withVary, theirs.join(", "));
    }
  }
}
