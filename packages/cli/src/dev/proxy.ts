import { request as httpRequest, type IncomingMessage, type ServerResponse } from "node:http";
import { stripVTControlCharacters } from "node:util";
import { escapeHtml } from "@millrace/view";

/** Gives the markup that follows a page, from its content security policy. */
export type Footer = (policy: string | undefined) => string;

const LOCAL_HOST = /^(?:(?:[\w.-]+\.)?(?:localhost|test)|[\d.]+|\[[\da-f:]+\])(?::\d+)?$/i;

/** Only a browser's own navigation gets the footer, so that other clients see exactly what the app sent. */
const isNavigation = ({ headers }: IncomingMessage): boolean => headers["sec-fetch-dest"] === "document";

export function sendFailure(request: IncomingMessage, response: ServerResponse, failure: string, footer: Footer): void {
  const details = LOCAL_HOST.test(request.headers.host ?? "") ? stripVTControlCharacters(failure) : "See the terminal.";
  response.writeHead(500, { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" }).end(
    `<!doctype html><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>The app is not running</title><body style="font: 16px/1.5 system-ui; max-width: 60rem; margin: 3rem auto; padding: 0 1rem">
<h1>The app is not running</h1><pre style="white-space: pre-wrap">${escapeHtml(details)}</pre>
<p>This page reloads when you save a change.</p>${footer(undefined)}`,
  );
}

/** Passes a request to the app, and its answer back chunk by chunk. Settles once the app has the request. */
export function forward(
  request: IncomingMessage,
  response: ServerResponse,
  url: string,
  footer: Footer,
): Promise<void> {
  const { "accept-encoding": _encoding, "if-none-match": _tag, "if-modified-since": _time, ...plain } = request.headers;
  const headers = isNavigation(request) ? plain : request.headers;
  const upstream = httpRequest(url, { method: request.method, path: request.url, headers, agent: false });
  request.pipe(upstream);
  response.once("close", () => upstream.destroy());
  return new Promise((resolve) => {
    upstream.once("close", resolve);
    upstream.on("error", (error) => {
      if (!response.headersSent) sendFailure(request, response, `The app stopped answering: ${error.message}`, footer);
    });
    upstream.once("response", (answer) => {
      const {
        connection: _connection,
        "keep-alive": _keepAlive,
        "transfer-encoding": _coding,
        ...kept
      } = answer.headers;
      const isPage =
        isNavigation(request) && kept["content-type"]?.startsWith("text/html") && !kept["content-disposition"];
      if (isPage) delete kept["content-length"];
      // Chromium holds the socket of an aborted event stream for a while, unless it cannot be reused.
      if (kept["content-type"]?.startsWith("text/event-stream")) response.setHeader("connection", "close");
      response.writeHead(answer.statusCode!, kept);
      answer.pipe(response, { end: false });
      answer.once("end", () => response.end(isPage ? footer(kept["content-security-policy"]?.toString()) : undefined));
      answer.once("error", () => response.socket?.destroySoon());
      resolve();
    });
  });
}
