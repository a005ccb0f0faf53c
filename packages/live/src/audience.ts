import type { Response } from "@millrace/http";
import type { Logger } from "pino";
import { History } from "./history.js";
import type { Broadcast, Listener } from "./hubs/hub.js";

type Body = Awaited<ReturnType<Response["stream"]>>;

interface Connection {
  readonly response: Response;
  readonly body: Body;
}

/** What a page asks for. */
export interface Subscription {
  readonly streams: ReadonlySet<string>;
  /** The place after which it wants every broadcast. */
  readonly since: number;
  /** The hub's clock when its request arrived. */
  readonly now: number;
}

const HEARTBEAT_MS = 15_000;
/** A client for which more than this waits, beyond the system's own buffers, is dropped. */
const MOST_UNREAD_BYTES = 2 * 2 ** 20;

const event = (data: object): Buffer => Buffer.from(`data: ${JSON.stringify(data)}\n\n`);

/**
 * The pages connected to this process. Each gets `{ now, from }`, which says how far back the broadcasts are known;
 * then `{ at, stream, html }` for each broadcast; and `{ at }` alone when it has caught up, and as a heartbeat.
 */
export class Audience implements Listener {
  readonly #history = new History();
  readonly #connections = new Set<Connection>();
  readonly #byStream = new Map<string, Set<Connection>>();
  readonly #logger: Logger;
  #heartbeat: NodeJS.Timeout | undefined;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  get size(): number {
    return this.#connections.size;
  }

  receive({ at, stream, html }: Broadcast): void {
    const bytes = event({ at, stream, html });
    this.#history.add({ at, stream, bytes });
    for (const connection of this.#byStream.get(stream) ?? []) this.#send(connection, bytes);
  }

  /** Each page learns of the gap when it connects again. */
  missed(upTo: number): void {
    this.#history.forgetUpTo(upTo);
    this.dismiss();
  }

  admit(response: Response, body: Body, { streams, since, now }: Subscription): void {
    const connection = { response, body };
    const { from, missed } = this.#history.after(since, streams, MOST_UNREAD_BYTES / 2);
    body.write(Buffer.concat([event({ now, from }), ...missed, event({ at: this.#history.latest })]));
    this.#connections.add(connection);
    for (const stream of streams) this.#byStream.set(stream, (this.#byStream.get(stream) ?? new Set()).add(connection));
    this.#heartbeat ??= setInterval(() => this.#beat(), HEARTBEAT_MS).unref();
    response.onEnd(() => this.#remove(connection, streams));
  }

  /** Ends every connection. One whose client is not reading would never finish ending, so it is cut. */
  dismiss(): void {
    for (const { response, body } of this.#connections) {
      if (body.bufferedBytes > 0) response.raw.destroy();
      else body.end();
    }
  }

  #remove(connection: Connection, streams: ReadonlySet<string>): void {
    for (const stream of streams) {
      const listeners = this.#byStream.get(stream)!;
      listeners.delete(connection);
      if (listeners.size === 0) this.#byStream.delete(stream);
    }
    this.#connections.delete(connection);
    if (this.#connections.size > 0) return;
    clearInterval(this.#heartbeat);
    this.#heartbeat = undefined;
  }

  #beat(): void {
    const bytes = event({ at: this.#history.latest });
    for (const connection of this.#connections) this.#send(connection, bytes);
  }

  #send({ response, body }: Connection, bytes: Buffer): void {
    if (body.isClosed || response.raw.destroyed) return;
    if (body.bufferedBytes <= MOST_UNREAD_BYTES) return body.write(bytes);
    this.#logger.warn(
      { requestId: response.request.requestId },
      "A page was not reading its broadcasts, and was dropped.",
    );
    response.raw.destroy();
  }
}
