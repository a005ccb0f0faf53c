import { type IncomingMessage, maxHeaderSize, type RequestListener, Server, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { setTimeout as sleep, setImmediate as turn } from "node:timers/promises";
import type { HttpSettings } from "@millrace/http";
import type { Timeouts } from "./timeouts.js";

/** Node has no public way to ask whether a socket is answering a request, or how much of one write has left. */
interface HttpSocket extends Socket {
  _httpMessage?: ServerResponse | null;
  _handle?: { bytesWritten: number; writeQueueSize: number } | null;
}

interface Progress {
  readonly openedAt: number;
  bytesSent: number;
  stalledSince: number | undefined;
  bytesReadWhenIdle: number | undefined;
}

/** Connections that may wait to be accepted. The system resets those past it, and a burst outgrows Node's 511. */
export const BACKLOG = 4096;
const CHECKS_PER_TIMEOUT = 4;
const SHUTDOWN_CHECK_MS = 20;
/** A proxy on a busy machine may have connected, and not yet have had its turn to write. */
const FIRST_BYTE_GRACE_MS = 1000;
const QUIET_MS = 20;
const LONGEST_HOLD_MS = 250;

const checkInterval = (timeout: number): number => Math.ceil(timeout / CHECKS_PER_TIMEOUT);

/** Node's own limit on a request's head leaves room for a URL of this length. */
const USUAL_URL_LENGTH = 8192;

export const headSizeFor = ({ limits }: HttpSettings): number =>
  maxHeaderSize + Math.max(0, limits.urlLength - USUAL_URL_LENGTH);

/** Asks for the body only once something reads it, so that a client does not send what has been refused unread. */
function continueWhenRead(request: IncomingMessage, response: ServerResponse): void {
  const read = request._read;
  request._read = (size): void => {
    request._read = read;
    // A refusal reads too, to discard the body, and has been sent by the next turn.
    setImmediate(() => response.headersSent || response.writeContinue());
    request._read(size);
  };
}

/** A server that drops clients who stop reading, and lets open responses finish when it closes. */
export class GracefulServer extends Server {
  readonly #sockets = new Map<HttpSocket, Progress>();
  readonly #timeouts: Timeouts;
  readonly #handler: RequestListener;
  readonly #eventStreams: HttpSettings["eventStreams"];

  constructor(handler: RequestListener, timeouts: Timeouts, http: HttpSettings) {
    super(
      {
        maxHeaderSize: headSizeFor(http),
        requestTimeout: timeouts.request,
        keepAliveTimeout: timeouts.keepAlive,
        connectionsCheckingInterval: checkInterval(timeouts.headers),
        ...{ headersTimeout: timeouts.headers },
      },
      handler,
    );
    this.#timeouts = timeouts;
    this.#handler = handler;
    this.#eventStreams = http.eventStreams;
    this.on("checkContinue", (request, response) => {
      continueWhenRead(request, response);
      this.emit("request", request, response);
    });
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
    for (const { _httpMessage: open } of this.#sockets.keys())
      if (open && !open.headersSent) open.shouldKeepAlive = false;
    await this.#stopListening(deadline);
    while (this.#sockets.size > 0 && performance.now() < deadline) {
      for (const end of this.#eventStreams) end();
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
  async #stopListening(deadline: number): Promise<void> {
    const held: Parameters<RequestListener>[] = [];
    const hold: RequestListener = (...exchange) => void held.push(exchange);
    const start = performance.now();
    let lastArrival = start;
    let arrivals = 0;
    this.off("request", this.#handler).on("request", hold);
    this.on("connection", () => {
      lastArrival = performance.now();
      arrivals++;
    });
    for (let isDone = false; !isDone; ) {
      const before = performance.now();
      await turn();
      // Node accepts one connection in a turn, so only a turn without one shows that none is waiting. A flood is
      // told by its count: time alone would take a stalled process for one.
      const isQueueEmpty = lastArrival < before;
      const isQuiet = before - lastArrival > QUIET_MS;
      const isOverdue = before - start > LONGEST_HOLD_MS;
      isDone = isQuiet || (isOverdue && (isQueueEmpty || arrivals > BACKLOG)) || before > deadline;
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
