import type { IncomingMessage } from "node:http";
import { Socket } from "node:net";
import { BadRequestError, ContentTooLargeError, UnsupportedMediaTypeError } from "../errors.js";
import { type Limits, pastLimit } from "../limits.js";

const DISCARD_MILLISECONDS = 5000;

/**
 * Throws away the rest of a refused body, for a short while. Closing at once would reset the connection,
 * and a client that is still sending would never see why it was refused.
 */
export function discardBody(raw: IncomingMessage): void {
  raw.resume();
  if (raw.complete || raw.destroyed) return;
  const timer = setTimeout(() => raw.complete || raw.socket.destroy(), DISCARD_MILLISECONDS).unref();
  raw.once("close", () => clearTimeout(timer));
}

/** Where Node would close the connection after the response, has it close only its own side until the body has come. */
export function closeAfterBody(raw: IncomingMessage): void {
  const { socket } = raw;
  if (!(socket instanceof Socket)) return;
  const close = (): void => Socket.prototype.destroySoon.call(socket);
  socket.destroySoon = (): void => {
    if (raw.complete) return close();
    socket.end();
    discardBody(raw.once("end", close));
  };
}

export function bodyTooLarge(limit: "bodySize" | "uploadSize", limits: Limits): ContentTooLargeError {
  return new ContentTooLargeError(pastLimit("The request's body has more bytes", limit, limits));
}

export function bodyCutShort(): BadRequestError {
  return new BadRequestError("The connection closed before the request's body was complete.");
}

/** Refuses what the headers already rule out, before any of the body is read. */
export function assertReadable(raw: IncomingMessage, limit: "bodySize" | "uploadSize", limits: Limits): void {
  if (Number(raw.headers["content-length"]) > limits[limit]) throw bodyTooLarge(limit, limits);
  if (raw.destroyed) throw bodyCutShort();
}

export function assertNotCompressed(raw: IncomingMessage): void {
  const encoding = raw.headers["content-encoding"];
  if (!encoding || encoding.toLowerCase() === "identity") return;
  throw new UnsupportedMediaTypeError("A request's body cannot have a Content-Encoding. Send it uncompressed.");
}

export function readBytes(raw: IncomingMessage, limits: Limits): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    assertReadable(raw, "bodySize", limits);
    const chunks: Buffer[] = [];
    let size = 0;
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= limits.bodySize) return void chunks.push(chunk);
      raw.off("data", collect);
      chunks.length = 0;
      reject(bodyTooLarge("bodySize", limits));
    };
    raw.on("data", collect);
    raw.on("end", () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)));
    raw.on("close", () => raw.readableEnded || reject(bodyCutShort()));
    raw.resume();
  });
}
