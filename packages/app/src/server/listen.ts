import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo, ListenOptions as SocketOptions } from "node:net";
import type { HttpSettings } from "@millrace/http";
import { MillraceError } from "@millrace/support";
import type { Logger } from "pino";
import { assertSetting, assertSettings, ConfigurationError } from "../config/checks.js";
import type { Env } from "../config/env.js";
import { flushLogger } from "../logging/create-logger.js";
import { BACKLOG, GracefulServer } from "./graceful-server.js";
import { watchRejections } from "./rejections.js";
import type { Timeouts } from "./timeouts.js";

/** Where `app.listen` listens. */
export interface ListenOptions {
  /** Default: the `PORT` variable, or 3000. `0` takes any free port. */
  port?: number;
  /** Default: the `HOST` variable, or `"0.0.0.0"` in production and `"127.0.0.1"` elsewhere. */
  host?: string;
  /** A Unix socket to listen on, in place of a port. */
  path?: string;
}

/** A server that is accepting connections. */
export interface RunningServer {
  /** Such as `"http://127.0.0.1:3000"`. */
  readonly url: string;
  /** Stops accepting requests, lets open ones finish until `timeouts.shutdown`, and flushes the log. */
  close(): Promise<void>;
}

/** The server could not start. The message is written for the person who started it. */
export class ListenError extends MillraceError {}

const DEFAULT_PORT = 3000;
const HIGHEST_PORT = 65_535;

function portOf(option: number | undefined): number {
  const variable = process.env.PORT?.trim() || undefined;
  const port = option ?? (variable === undefined ? DEFAULT_PORT : /^\d+$/.test(variable) ? Number(variable) : -1);
  const isPort = Number.isInteger(port) && port >= 0 && port <= HIGHEST_PORT;
  assertSetting(
    isPort,
    option === undefined ? "PORT" : "port",
    `a number from 0 to ${HIGHEST_PORT}`,
    option ?? variable,
  );
  return port;
}

function addressOf(options: ListenOptions, env: Env): SocketOptions {
  assertSettings(options, "listen", ["port", "host", "path"]);
  const { port, path } = options;
  if (path !== undefined) {
    assertSetting(typeof path === "string" && path !== "", "path", "the path of a socket", path);
    if (port === undefined && options.host === undefined) return { path };
    throw new ConfigurationError("listen takes either a path, or a port and a host.");
  }
  const host = options.host ?? (process.env.HOST?.trim() || (env === "production" ? "0.0.0.0" : "127.0.0.1"));
  assertSetting(typeof host === "string" && host !== "", "host", "a name or an address", host);
  return { port: portOf(port), host };
}

function explain(error: NodeJS.ErrnoException, { port, host, path }: SocketOptions): string {
  if (path !== undefined) {
    return error.code === "EADDRINUSE"
      ? `The socket ${path} already exists. Stop the server that uses it, or delete it if none does.`
      : `The server could not listen on ${path} (${error.code}). Check that its folder exists and can be written to.`;
  }
  switch (error.code) {
    case "EADDRINUSE":
      return `Port ${port} is already in use on ${host}. Stop the other server, or choose another port with PORT.`;
    case "EACCES":
      return `This user may not listen on port ${port}. Choose one above 1023 with PORT.`;
    case "EADDRNOTAVAIL":
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return `${host} is not an address of this machine. Set HOST to 127.0.0.1, or to 0.0.0.0 for every address.`;
    default:
      return `The server could not listen on ${host}, port ${port}: ${error.message}`;
  }
}

function urlOf(address: AddressInfo | string): string {
  if (typeof address === "string") return `unix:${address}`;
  const host = { "0.0.0.0": "127.0.0.1", "::": "::1" }[address.address] ?? address.address;
  return `http://${host.includes(":") ? `[${host}]` : host}:${address.port}`;
}

async function bind(server: Server, address: SocketOptions): Promise<void> {
  try {
    await once(server.listen({ ...address, backlog: BACKLOG }), "listening");
  } catch (error) {
    throw new ListenError(explain(error as NodeJS.ErrnoException, address), { cause: error });
  }
}

/** A plain server at the address that development uses, for the command line. Gives its URL. */
export async function listenLocally(handler: RequestListener): Promise<string> {
  const server = createServer(handler);
  await bind(server, addressOf({}, "development"));
  return urlOf(server.address()!);
}

interface ServerParts {
  readonly env: Env;
  readonly timeouts: Timeouts;
  readonly logger: Logger;
  readonly environment: { readonly http: HttpSettings };
}

export async function listen(
  handler: RequestListener,
  options: ListenOptions,
  { env, timeouts, logger, environment }: ServerParts,
): Promise<RunningServer> {
  const address = addressOf(options, env);
  const server = new GracefulServer(handler, timeouts, environment.http);
  await bind(server, address);
  server.on("error", (err) => logger.error({ err }, "The server could not accept a connection."));
  const stopWatching = watchRejections();

  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    const cut = await server.shutDown();
    if (cut > 0) logger.warn({ responses: cut }, "Responses were still open at timeouts.shutdown, and were cut off.");
    // What the last responses do on ending, such as logging and rejecting their waits, happens within this turn.
    await new Promise(setImmediate);
    stopWatching();
    await flushLogger(logger);
  };
  return { url: urlOf(server.address()!), close: () => (closing ??= close()) };
}
