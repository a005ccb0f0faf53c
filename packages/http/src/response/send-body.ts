import { Readable } from "node:stream";
import { setImmediate as nextLoopTurn } from "node:timers/promises";
import { ArgumentError, describeValue, type MaybePromise } from "@millrace/support";
import { hasBody } from "../status.js";
import type { Response } from "./response.js";
import type { StreamingBody } from "./streaming-body.js";
import type { Chunk } from "./transmission.js";

/** A whole body, or its pieces. Node's streams and web streams are async iterables. */
export type ResponseBody = Chunk | AsyncIterable<Chunk> | Iterable<Chunk>;

const LONGEST_BUSY_MS = 10;

function isChunk(value: unknown): value is Chunk {
  return typeof value === "string" || value instanceof Uint8Array;
}

function checkedChunk(value: unknown): Chunk {
  if (isChunk(value)) return value;
  throw new ArgumentError(`A body is made of strings and buffers, not ${describeValue(value)}.`);
}

export function wantsBody(response: Response): boolean {
  return response.request.originalMethod !== "HEAD" && hasBody(response.status);
}

/** One source of a body, which can be closed even while it is waiting for its next item. */
export class Source<Item> {
  readonly #response: Response;
  readonly #stream: Readable | undefined;
  readonly #iterator: AsyncIterator<Item> | Iterator<Item>;
  #isDone = false;

  constructor(response: Response, items: AsyncIterable<Item> | Iterable<Item>) {
    const source: Partial<AsyncIterable<Item> & Iterable<Item>> =
      items instanceof ReadableStream ? Readable.fromWeb(items) : Object(items);
    const iterator = source[Symbol.asyncIterator]?.() ?? source[Symbol.iterator]?.();
    if (!iterator) throw new ArgumentError(`A body must be text, bytes or an iterable, not ${describeValue(items)}.`);
    this.#response = response;
    this.#iterator = iterator;
    this.#stream = source instanceof Readable ? source : undefined;
    // Reading finds the error again; without a listener until then, it would end the process.
    this.#stream?.on("error", () => {});
  }

  /** Writes every item at the client's pace and ends the body. Stops early if the client leaves. */
  async writeTo(body: StreamingBody, encode: (item: Item) => Chunk): Promise<void> {
    const response = this.#response;
    if (!wantsBody(response)) return body.end();
    try {
      await new Promise<void>((resolve, reject) => {
        response.onEnd(() => resolve());
        this.#copy(body, encode).then(resolve, reject);
      });
    } catch (error) {
      if (body.hasStarted) body.cutShort("", error);
      throw error;
    }
  }

  close(): void {
    if (this.#isDone) return;
    this.#isDone = true;
    this.#stream?.destroy();
    const closing = async (): Promise<unknown> => this.#iterator.return?.();
    closing().catch(this.#response.request.settings.reportError);
  }

  async #copy(body: StreamingBody, encode: (item: Item) => Chunk): Promise<void> {
    let restedAt = performance.now();
    while (!body.isClosed) {
      const { done, value } = await this.#iterator.next();
      this.#isDone ||= done === true;
      if (done) return body.end();
      body.write(encode(value));
      if (body.isCongested) await body.drained();
      if (performance.now() - restedAt < LONGEST_BUSY_MS) continue;
      // A ready source and a fast client never make this wait, and other requests need their turn.
      await nextLoopTurn();
      restedAt = performance.now();
    }
  }
}

async function sendPieces(response: Response, pieces: AsyncIterable<Chunk> | Iterable<Chunk>): Promise<void> {
  const source = new Source(response, pieces);
  try {
    await source.writeTo(await response.stream(), checkedChunk);
  } finally {
    source.close();
  }
}

/**
 * Sends any kind of body. If its source fails, this rejects: before the first piece with nothing sent,
 * and after it with the response cut short.
 */
export function sendBody(response: Response, body: ResponseBody): MaybePromise<void> {
  return isChunk(body) ? response.send(body) : sendPieces(response, body);
}
