import { once } from "node:events";
import { type IncomingMessage, type RequestOptions, request } from "node:http";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

/** A request whose path and headers are sent as written, and whose body is not decompressed. */
export async function rawRequest(url: string, path: string, options: RequestOptions & { body?: string } = {}) {
  const outgoing = request(url, { agent: false, path, ...options }).end(options.body);
  const [incoming] = (await once(outgoing, "response")) as [IncomingMessage];
  const bytes = await buffer(incoming);
  return { status: incoming.statusCode, headers: incoming.headers, bytes, text: bytes.toString() };
}

/** A socket to a test's server, for what no HTTP client would send. It reads nothing until asked. */
export async function openSocket(url: string) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1").on("error", () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  return socket;
}
