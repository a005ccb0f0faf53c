import type { ServerResponse } from "node:http";
import { isThenable } from "@millrace/support";
import type { Request } from "../request/request.js";

/** `recovered`: sent whole despite an error. `failed`: ended by an error. `aborted`: the client left first. */
export type Outcome = "complete" | "recovered" | "failed" | "aborted";

/** What `response.onEnd` is told. */
export interface ResponseEnd {
  /** How the response ended. */
  readonly outcome: Outcome;
  /** The status that was sent. */
  readonly status: number;
  /** The first error of a response that failed or recovered. */
  readonly error: unknown;
  /** Milliseconds until the headers left, if they did. */
  readonly firstByteMs: number | undefined;
  /** Milliseconds from the request's arrival to this end. */
  readonly totalMs: number;
}

/** Is told once that a response has ended. A failure of its own is reported. */
export type EndListener = (end: ResponseEnd) => unknown;

/** Follows a response to its one end, however that comes. */
export class Lifetime {
  readonly #raw: ServerResponse;
  readonly #request: Request;
  readonly startedAt = performance.now();
  #firstByteMs: number | undefined;
  #outcome: Outcome = "complete";
  #error: unknown;
  #end: ResponseEnd | undefined;
  #listeners: EndListener[] | undefined;
  #controller: AbortController | undefined;
  #isCutShort = false;
  #wasInterrupted = false;
  #wasEndedEarly = false;

  constructor(raw: ServerResponse, request: Request) {
    this.#raw = raw;
    this.#request = request;
    const close = (): void => this.#close();
    raw.on("close", close);
    if (raw.destroyed) process.nextTick(close);
    else if (!raw.socket) {
      // A pipelined response that is still waiting its turn is not told when the connection closes.
      const { socket } = request.raw;
      socket.setMaxListeners(0).once("close", close);
      this.onEnd(() => socket.off("close", close));
    }
  }

  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  get error(): unknown {
    return this.hasEnded ? this.#end!.error : this.#error;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#wasInterrupted || (this.#wasEndedEarly && this.hasEnded)) this.#controller.abort();
    return this.#controller.signal;
  }

  onEnd(listener: EndListener): void {
    if (this.#end) this.#notify(listener, this.#end);
    else if (this.#listeners) this.#listeners.push(listener);
    else this.#listeners = [listener];
  }

  noteFirstByte(): void {
    this.#firstByteMs = performance.now() - this.startedAt;
  }

  noteOutcome(outcome: "recovered" | "failed", error: unknown): void {
    if (this.#outcome !== "failed") this.#outcome = outcome;
    this.#error ??= error;
  }

  /** The body ends in good order, but its source had more, and `signal` must stop that. */
  noteEndedEarly(): void {
    this.#wasEndedEarly = true;
  }

  noteCutShort(error: unknown): void {
    this.#isCutShort = true;
    if (this.#outcome === "complete") this.#outcome = "failed";
    this.#error ??= error;
  }

  #close(): void {
    if (this.#end) return;
    // Node also calls a response finished when its socket was destroyed with the last write still waiting.
    this.#wasInterrupted = !this.#raw.writableFinished || this.#request.raw.socket.destroyed;
    const hasLeft = this.#wasInterrupted && !this.#isCutShort && this.#outcome !== "failed";
    const end: ResponseEnd = {
      outcome: hasLeft ? "aborted" : this.#outcome,
      status: this.#raw.statusCode,
      error: this.#error,
      firstByteMs: this.#firstByteMs,
      totalMs: performance.now() - this.startedAt,
    };
    this.#end = end;
    if (this.#wasInterrupted || this.#wasEndedEarly) this.#controller?.abort();
    if (this.#listeners) for (const listener of this.#listeners) this.#notify(listener, end);
    this.#listeners = undefined;
    this.#request.releaseUploads();
  }

  #notify(listener: EndListener, end: ResponseEnd): void {
    const { reportError } = this.#request.settings;
    try {
      const result = listener(end);
      if (isThenable(result)) result.then(undefined, reportError);
    } catch (error) {
      reportError(error);
    }
  }
}
