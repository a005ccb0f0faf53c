import { type RequestListener, Server } from "node:http";
import type { Socket } from "node:net";
import { setTimeout as sleep, setImmediate as turn } from "node:timers/promises";
import type { Timeouts } from "./timeouts.js";

/** Node has no public way to ask whether a socket is answering a request, or how much of one write has left. */
interface HttpSocket extends Socket {
  _httpMessage?: object | null;
  _handle?: { bytesWritten: number; writeQueueSize: number } | null;
}

interface Progress {
  readonly openedAt: number;
  bytesSent: number;
  stalledSince: number | undefined;
  bytesReadWhenIdle: number | undefined;
}

const CHECKS_PER_TIMEOUT = 4;
const SHUTDOWN_CHECK_MS = 20;
/** A proxy on a busy machine may have connected, and not yet have had its turn to write. */
const FIRST_BYTE_GRACE_MS = 1000;
const QUIET_MS = 20;
const LONGEST_HOLD_MS = 250;

const checkInterval = (timeout: number): number => Math.ceil(timeout / CHECKS_PER_TIMEOUT);

/** A server that drops clients who stop reading, and lets open responses finish when it closes. */
export class GracefulServer extends Server {
  readonly #sockets = new Map<HttpSocket, Progress>();
  readonly #timeouts: Timeouts;
  readonly #handler: RequestListener;

  constructor(handler: RequestListener, timeouts: Timeouts) {
    super(
      {
        requestTimeout: timeouts.request,
        keepAliveTimeout: timeouts.keepAlive,
        connectionsCheckingInterval: checkInterval(timeouts.headers),
        ...{ headersTimeout: timeouts.headers },
      },
      handler,
    );
    this.#timeouts = timeouts;
    this.#handler = handler;
    this.on("connection", (socket: Socket) => {
      this.#sockets.set(socket, {
        openedAt: performance.now(),
        bytesSent: 0,
        stalledSince: undefined,
        bytesReadWhenIdle: undefined,
      });
      socket.once("close", () => this.#sockets.delete(socket));
    });
    this.once("listening", () => {
      const timer = setInterval(() => this.#dropStalled(), checkInterval(timeouts.send)).unref();
      this.once("close", () => clearInterval(timer));
    });
  }

  /**
   * Node's own version also cuts a response that has ended but not yet left, and keeps connections that a browser
   * opened in advance. This one closes a socket once it has been seen twice with no response and no new bytes.
   */
  override closeIdleConnections(): void {
    for (const [socket, progress] of this.#sockets) {
      const isNew = socket.bytesRead === 0 && performance.now() - progress.openedAt < FIRST_BYTE_GRACE_MS;
      if (socket._httpMessage || isNew) progress.bytesReadWhenIdle = undefined;
      else if (progress.bytesReadWhenIdle === socket.bytesRead) socket.destroy();
      else progress.bytesReadWhenIdle = socket.bytesRead;
    }
  }

  /** Stops listening and waits for open responses. Gives the number of connections cut at the deadline. */
  async shutDown(): Promise<number> {
    const deadline = performance.now() + this.#timeouts.shutdown;
    this.prependListener("request", (_request, response) => {
      response.shouldKeepAlive = false;
    });
    await this.#stopListening();
    while (this.#sockets.size > 0 && performance.now() < deadline) {
      await sleep(SHUTDOWN_CHECK_MS);
      this.closeIdleConnections();
    }
    const remaining = [...this.#sockets.keys()];
    const cut = remaining.filter((socket) => socket._httpMessage).length;
    await Promise.all(remaining.map((socket) => new Promise((closed) => socket.once("close", closed).destroy())));
    return cut;
  }

  /**
   * Closing resets the connections that the system has accepted and Node has not, and no proxy repeats a POST.
   * So new requests are held, which keeps the loop free to accept, until connections stop coming.
   */
  async #stopListening(): Promise<void> {
    const held: Parameters<RequestListener>[] = [];
    const hold: RequestListener = (...exchange) => void held.push(exchange);
    const start = performance.now();
    let lastArrival = start;
    this.off("request", this.#handler).on("request", hold);
    this.on("connection", () => {
      lastArrival = performance.now();
    });
    for (let isDone = false; !isDone; ) {
      const before = performance.now();
      await turn();
      isDone =
        before - lastArrival > QUIET_MS ||
        before - start > (lastArrival < before ? LONGEST_HOLD_MS : 2 * LONGEST_HOLD_MS);
    }
    this.close();
    this.off("request", hold).on("request", this.#handler);
    for (const exchange of held) this.#handler(...exchange);
  }

  #dropStalled(): void {
    const now = performance.now();
    for (const [socket, progress] of this.#sockets) {
      const bytesSent = socket._handle ? socket._handle.bytesWritten - socket._handle.writeQueueSize : 0;
      if (socket.writableLength === 0 || bytesSent !== progress.bytesSent) progress.stalledSince = undefined;
      else if (progress.stalledSince === undefined) progress.stalledSince = now;
      else if (now - progress.stalledSince >= this.#timeouts.send) socket.destroy();
      progress.bytesSent = bytesSent;
    }
  }
}
