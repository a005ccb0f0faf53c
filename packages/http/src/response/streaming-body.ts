import type { ServerResponse } from "node:http";
import { type Deferred, deferred } from "@millrace/support";
import { hasBody } from "../status.js";
import type { GzipSegments } from "./compression.js";
import type { Chunk, Transmission } from "./transmission.js";

/** How long a failed response waits for a client to take what was already written. */
const LINGER_MILLISECONDS = 10_000;

/** A body sent piece by piece. The headers leave with the first piece. Once it is closed, writes do nothing. */
export class StreamingBody {
  readonly #transmission: Transmission;
  readonly #raw: ServerResponse & { flush?: () => void };
  readonly #noTransform: boolean;
  #gzip: GzipSegments | undefined;
  #drain: Deferred<void> | undefined;
  #hasStarted = false;
  #isCongested = false;
  #isDone = false;

  /** @internal */
  constructor(transmission: Transmission, noTransform: boolean) {
    this.#transmission = transmission;
    this.#raw = transmission.raw;
    this.#noTransform = noTransform;
  }

  get hasStarted(): boolean {
    return this.#hasStarted;
  }

  get isClosed(): boolean {
    return this.#isDone || this.#transmission.isClosed;
  }

  /** Whether the client is behind, so that the writer should wait for `drained`. */
  get isCongested(): boolean {
    return this.#isCongested && !this.isClosed;
  }

  /** Bytes that were written and have not left yet. */
  get bufferedBytes(): number {
    return this.#raw.writableLength;
  }

  /** Puts `chunk` on the socket now, even if synchronous work follows. An empty one sends just the headers. */
  write(chunk: Chunk): void {
    if (!this.isClosed) this.#write(chunk);
  }

  /** Resolves when the client has caught up, or has left. */
  drained(): Promise<void> {
    if (!this.isCongested) return Promise.resolve();
    this.#drain ??= deferred();
    return this.#drain.promise;
  }

  /** Sends `last` and the end of the body in one write. */
  end(last: Chunk = ""): void {
    if (this.isClosed) return;
    this.#start();
    this.#isDone = true;
    const bytes = this.#encode(last, true);
    if (bytes.length > 0) this.#raw.end(bytes);
    else this.#raw.end();
  }

  /** Sends `last`, then closes the connection without ending the body, so that no cache takes it for whole. */
  cutShort(last: Chunk = "", error?: unknown): void {
    if (this.isClosed) return;
    this.#isDone = true;
    const { lifetime } = this.#transmission;
    lifetime.noteCutShort(error);
    const timer = setTimeout(() => this.#raw.destroy(), LINGER_MILLISECONDS).unref();
    lifetime.onEnd(() => clearTimeout(timer));
    this.#write(last);
    // An empty write calls back once everything ahead of it has been handed to the system.
    const { socket } = this.#raw;
    if (socket) socket.write("", () => this.#disconnect());
    else this.#raw.destroy();
  }

  /** Gives up a body that has not started, because the response was reopened. */
  abandon(): void {
    this.#isDone = true;
  }

  #start(): void {
    if (this.#hasStarted) return;
    this.#hasStarted = true;
    this.#gzip = this.#transmission.startStream(this.#noTransform);
    const { isEventStream, lifetime, request } = this.#transmission;
    if (!isEventStream) return;
    const { eventStreams } = request.settings;
    const stop = (): void => {
      lifetime.noteEndedEarly();
      // A client that is not reading would never take the end.
      if (this.bufferedBytes > 0) this.#raw.destroy();
      else this.end();
    };
    eventStreams.add(stop);
    lifetime.onEnd(() => eventStreams.delete(stop));
  }

  #encode(chunk: Chunk, isLast: boolean): Chunk {
    if (chunk.length > 0) this.#transmission.tee(chunk);
    if (this.#raw.req.method === "HEAD" || !hasBody(this.#transmission.status)) return "";
    const bytes = typeof chunk === "string" && isLast ? this.#transmission.encode(chunk) : chunk;
    return this.#gzip && (isLast || bytes.length > 0) ? this.#gzip.next(bytes, isLast) : bytes;
  }

  #write(chunk: Chunk): void {
    const raw = this.#raw;
    const isFirst = !this.#hasStarted;
    this.#start();
    if (isFirst) this.#watchDrain();
    const bytes = this.#encode(chunk, false);
    // Left to itself, Node corks the socket until the next tick.
    const { socket } = raw;
    socket?.cork();
    if (bytes.length > 0) this.#isCongested = !raw.write(bytes) || this.#isCongested;
    else if (isFirst) raw.flushHeaders();
    raw.flush?.();
    socket?.uncork();
  }

  #watchDrain(): void {
    const release = (): void => {
      this.#isCongested = false;
      this.#drain?.resolve();
      this.#drain = undefined;
    };
    this.#raw.on("drain", release);
    this.#transmission.lifetime.onEnd(release);
  }

  #disconnect(): void {
    const { socket, chunkedEncoding } = this.#raw;
    const isCloseTheEnd = !chunkedEncoding && this.#transmission.fields["content-length"] === undefined;
    try {
      // To an HTTP/1.0 client, such as nginx by default, an orderly close means that the body is whole.
      if (isCloseTheEnd && this.#raw.req.method !== "HEAD") socket?.resetAndDestroy();
      else socket?.destroy();
    } catch {
      // Only plain TCP can be reset.
      socket?.destroy();
    }
  }
}
