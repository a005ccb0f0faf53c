import { once } from "node:events";
import { createServer, request as httpRequest, type IncomingHttpHeaders, type RequestListener } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { brotliDecompressSync, constants, gunzipSync } from "node:zlib";

/** One visitor's cookies, by name alone. */
export class CookieJar {
  readonly cookies = new Map<string, string>();

  get header() {
    return [...this.cookies].map(([name, value]) => `${name}=${value}`).join("; ");
  }

  keep(lines: string[] = []) {
    for (const line of lines) {
      const [, name = "", value = ""] = /^([^=]*)=([^;]*)/.exec(line) ?? [];
      const maxAge = /;\s*max-age=(-?\d+)/i.exec(line)?.[1];
      const expires = /;\s*expires=([^;]+)/i.exec(line)?.[1] ?? "";
      if (maxAge === undefined ? Date.parse(expires) <= Date.now() : Number(maxAge) <= 0) this.cookies.delete(name);
      else this.cookies.set(name, value);
    }
  }
}

export interface RequestOptions {
  /** By default POST when there is a body, else GET. */
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  form?: Record<string, string>;
  json?: unknown;
  jar?: CookieJar;
}

/** A response whose headers have arrived and whose body may still be coming. */
export class Reply {
  status = 0;
  headers: IncomingHttpHeaders = {};
  /** The body as it arrived, still compressed. */
  readonly chunks: Buffer[] = [];
  /** The headers of each 103 response. */
  readonly earlyHints: IncomingHttpHeaders[] = [];
  /** Whether the body ended properly: with its last chunk, or at its declared length. */
  isComplete = false;
  isClosed = false;
  /** Leaves, as a browser does when its tab is closed. */
  close = () => {};
  pause = () => {};
  resume = () => {};
  #waiting: (() => void)[] = [];

  /** The body so far, decompressed. */
  get bytes() {
    const bytes = Buffer.concat(this.chunks);
    const encoding = bytes.length > 0 && this.headers["content-encoding"];
    if (encoding === "gzip") return gunzipSync(bytes, this.isComplete ? {} : { finishFlush: constants.Z_SYNC_FLUSH });
    if (encoding === "br") return brotliDecompressSync(bytes, { finishFlush: constants.BROTLI_OPERATION_FLUSH });
    return bytes;
  }

  get body() {
    return this.bytes.toString();
  }

  get json() {
    return JSON.parse(this.body);
  }

  /** Waits until the body holds `text`, and gives the body so far. */
  async until(text: string) {
    while (!this.body.includes(text)) {
      if (this.isClosed) throw new Error(`The response ended without ${JSON.stringify(text)}:\n${this.body}`);
      await this.#change();
    }
    return this.body;
  }

  /** Waits for the end, proper or not: see `isComplete`. */
  async finished() {
    while (!this.isClosed) await this.#change();
    return this;
  }

  notify() {
    for (const wake of this.#waiting.splice(0)) wake();
  }

  #change() {
    return new Promise<void>((resolve) => this.#waiting.push(resolve));
  }
}

function bodyOf({ body, form, json }: RequestOptions) {
  if (form) return { body: new URLSearchParams(form).toString(), type: "application/x-www-form-urlencoded" };
  if (json !== undefined) return { body: JSON.stringify(json), type: "application/json" };
  return { body };
}

/** Resolves when the headers arrive. The path is sent exactly as written, and redirects are not followed. */
export function openStream(url: string, options: RequestOptions = {}) {
  const [, origin = "", path] = /^(http:\/\/[^/?]+)(.*)$/s.exec(url) ?? [];
  const { body, type } = bodyOf(options);
  const headers = {
    ...(type && { "content-type": type }),
    ...(body !== undefined && { "content-length": Buffer.byteLength(body) }),
    ...(options.jar?.header && { cookie: options.jar.header }),
    ...options.headers,
  };
  const method = options.method ?? (body === undefined ? "GET" : "POST");
  const reply = new Reply();
  return new Promise<Reply>((resolve, reject) => {
    const outgoing = httpRequest(origin, { method, path: path || "/", headers, agent: false }, (incoming) => {
      reply.status = incoming.statusCode ?? 0;
      reply.headers = incoming.headers;
      reply.close = () => void outgoing.destroy();
      reply.pause = () => void incoming.pause();
      reply.resume = () => void incoming.resume();
      options.jar?.keep(incoming.headers["set-cookie"]);
      incoming.on("data", (chunk) => {
        reply.chunks.push(chunk);
        reply.notify();
      });
      incoming.on("error", () => reply.notify());
      incoming.on("close", () => {
        reply.isComplete = incoming.complete;
        reply.isClosed = true;
        reply.notify();
      });
      resolve(reply);
    });
    outgoing.on("information", (hint) => reply.earlyHints.push(hint.headers));
    outgoing.on("error", reject);
    outgoing.end(body);
  });
}

/** Makes one request and waits for all of the response. */
export async function request(url: string, options: RequestOptions = {}) {
  return (await openStream(url, options)).finished();
}

/** Sends `text` as it is, and gives all that the server sends until it closes the connection. */
export function rawExchange(url: string, text: string | Uint8Array) {
  const { hostname, port } = new URL(url);
  return new Promise<string>((resolve, reject) => {
    let received = "";
    const socket = connect(Number(port), hostname, () => socket.write(text));
    socket.setEncoding("utf8").on("data", (chunk) => {
      received += chunk;
    });
    socket.on("error", reject).on("close", () => resolve(received));
  });
}

/** Serves a `node:http` listener on a free loopback port. */
export async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
