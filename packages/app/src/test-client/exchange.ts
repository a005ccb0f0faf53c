import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { createServer, request as httpRequest, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { contextOf } from "@millrace/controller";
import type { ResponseEnd } from "@millrace/http";
import { deferred, toError } from "@millrace/support";
import type { RenderTrace } from "@millrace/view";
import type { AppParts } from "../parts.js";
import type { AppRequest } from "../pipeline/app-request.js";
import { handle } from "../pipeline/pipeline.js";
import { headSizeFor } from "../server/graceful-server.js";
import { watchRejections } from "../server/rejections.js";
import { TestClientError } from "./errors.js";
import type { TestResponse } from "./response.js";

export type Observed = Pick<
  TestResponse,
  "status" | "headers" | "bytes" | "chunks" | "session" | "flash" | "templates" | "error"
>;

const RENDER_CHANNELS = ["template", "partial", "collection"].map((kind) => `tracing:millrace.${kind}:start`);

async function receive(
  port: number,
  request: Request,
  headers: Record<string, string>,
): Promise<[IncomingMessage, Buffer[]]> {
  const { pathname, search } = new URL(request.url);
  const body = request.body ? Buffer.from(await request.arrayBuffer()) : undefined;
  const sized = body ? { ...headers, "content-length": String(body.length) } : headers;
  const sent = httpRequest({
    host: "127.0.0.1",
    port,
    method: request.method,
    path: pathname + search,
    headers: sized,
    agent: false,
  });
  const [response] = (await once(sent.end(body), "response")) as [IncomingMessage];
  const pieces: Buffer[] = [];
  await once(
    response.on("data", (piece: Buffer) => pieces.push(piece)),
    "end",
  );
  return [response, pieces];
}

function stateOf({ controller }: AppRequest): Pick<Observed, "session" | "flash"> {
  if (controller === undefined) return { session: {}, flash: {} };
  const { sessionState: visitor } = contextOf(controller);
  return { session: visitor.session.toObject(), flash: visitor.flash.toObject() };
}

/** Sends one request to the app over a loopback socket of its own, so a test has nothing to close. */
export async function exchange(app: AppParts, request: Request, headers: Record<string, string>): Promise<Observed> {
  const ended = deferred<ResponseEnd>();
  const traces: RenderTrace[] = [];
  const noteRender = (message: unknown): void => void traces.push(message as RenderTrace);
  let incoming: AppRequest | undefined;
  const server = createServer({ maxHeaderSize: headSizeFor(app.environment.http) }, (raw, rawResponse) => {
    Object.assign(raw.socket, { encrypted: request.url.startsWith("https:") });
    incoming = handle(app, raw, rawResponse);
    incoming.response.onEnd(ended.resolve);
  });
  const stopWatching = watchRejections();
  for (const name of RENDER_CHANNELS) subscribe(name, noteRender);
  try {
    await once(server.listen(0, "127.0.0.1"), "listening");
    const [response, pieces] = await receive((server.address() as AddressInfo).port, request, headers);
    const { error } = await ended.promise;
    const decoder = new TextDecoder();
    return {
      status: response.statusCode!,
      headers: new Headers(
        Object.entries(response.headersDistinct).flatMap(([name, values = []]) =>
          values.map((value): [string, string] => [name, value]),
        ),
      ),
      bytes: Buffer.concat(pieces),
      chunks: response.headers["content-length"]
        ? [Buffer.concat(pieces).toString()]
        : pieces.map((piece) => decoder.decode(piece, { stream: true })),
      templates: [...new Set(traces.filter(({ assigns }) => assigns === incoming!.controller).map(({ name }) => name))],
      error: error === undefined ? undefined : toError(error),
      ...stateOf(incoming!),
    };
  } catch (thrown) {
    const cause = incoming?.response.error ?? thrown;
    throw new TestClientError(`The response to ${request.method} ${request.url} did not arrive whole: ${cause}`, {
      cause,
    });
  } finally {
    for (const name of RENDER_CHANNELS) unsubscribe(name, noteRender);
    stopWatching();
    server.close().closeAllConnections();
  }
}
