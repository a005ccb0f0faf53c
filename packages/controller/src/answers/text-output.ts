import { setImmediate as nextLoopTurn } from "node:timers/promises";
import type { Chunk, Response, StreamingBody } from "@millrace/http";
import { ArgumentError, describeValue, isThenable } from "@millrace/support";
import { OutputOverflowError } from "../errors.js";
import type { TextOutput } from "./options.js";

const CHUNK_BYTES = 64 * 1024;
const MOST_UNSENT_BYTES = 16 * 1024 * 1024;
const LONGEST_BUSY_MS = 4;

/** Gathers small writes into chunks. The response commits at the first one, so until then headers can change. */
export class Output implements TextOutput {
  readonly #response: Response;
  #body: StreamingBody | undefined;
  #opening: Promise<void> | undefined;
  #pieces: Chunk[] = [];
  #size = 0;
  #restedAt = performance.now();

  constructor(response: Response) {
    this.#response = response;
  }

  write = (text: Chunk): void => {
    if (typeof text !== "string" && !(text instanceof Uint8Array)) {
      throw new ArgumentError(`output.write takes text or bytes, not ${describeValue(text)}.`);
    }
    if (this.#response.isClosed) return;
    if (this.#size + (this.#body?.bufferedBytes ?? 0) > MOST_UNSENT_BYTES) {
      throw new OutputOverflowError(
        `Over ${MOST_UNSENT_BYTES / 1024 / 1024} MB were written that the client has not read. ` +
          "Make the text function async, and await output.flush() as it writes.",
      );
    }
    this.#pieces.push(text);
    this.#size += text.length;
    if (this.#size >= CHUNK_BYTES) this.#send();
  };

  /** Rejects once the client has left, which stops the writer. */
  flush = (): Promise<void> => {
    const flushed = this.#flush();
    flushed.catch(() => {});
    return flushed;
  };

  /** Whether the next write should wait for a `flush`: a chunk has just left, or the client is behind or gone. */
  get isDue(): boolean {
    return this.#size === 0 || this.#body?.isCongested || this.#response.isClosed;
  }

  async end(): Promise<void> {
    this.#open();
    await this.#opening;
    this.#body!.end(this.#take());
  }

  async #flush(): Promise<void> {
    this.#send();
    if (this.#opening) await this.#opening;
    await this.#body!.drained();
    // A fast client never makes the writer wait, and other requests need their turn.
    if (this.#body!.isClosed || performance.now() - this.#restedAt > LONGEST_BUSY_MS) {
      await nextLoopTurn();
      this.#restedAt = performance.now();
    }
    if (this.#body!.isClosed) throw new DOMException("The client has left.", "AbortError");
  }

  #open(): void {
    if (this.#body || this.#opening) return;
    const body = this.#response.stream();
    if (!isThenable(body)) this.#body = body;
    else {
      this.#opening = body.then((opened) => {
        this.#body = opened;
        this.#send();
      });
      this.#opening.catch(() => {});
    }
  }

  #send(): void {
    this.#open();
    if (this.#response.request.originalMethod === "HEAD") this.#body?.end();
    else this.#body?.write(this.#take());
  }

  #take(): Chunk {
    const pieces = this.#pieces;
    this.#pieces = [];
    this.#size = 0;
    if (pieces.every((piece) => typeof piece === "string")) return pieces.join("");
    return Buffer.concat(pieces.map((piece) => (typeof piece === "string" ? Buffer.from(piece) : piece)));
  }
}

/** Sends what a `text` function writes. */
export async function sendWritten(
  response: Response,
  writer: (response: Response, output: Output) => unknown,
): Promise<void> {
  const output = new Output(response);
  try {
    await writer(response, output);
    await output.end();
  } catch (error) {
    if (response.isClosed && error instanceof Error && error.name === "AbortError") return;
    if (response.headersSent) response.cutShort(error);
    throw error;
  }
}
