import { ArgumentError, assertKnownOptions, type Duration, describeValue, toMilliseconds } from "@millrace/support";
import type { Response } from "./response.js";
import { Source, wantsBody } from "./send-body.js";

/** One message of `render({ events })`. */
export interface ServerSentEvent {
  /** Text is sent as it is, and anything else as JSON. */
  readonly data?: unknown;
  /** The name that the browser listens for. Default `"message"`. */
  readonly event?: string;
  /** What a browser that connects again sends back as Last-Event-ID. */
  readonly id?: string | number;
  /** How long the browser waits before it connects again. */
  readonly retry?: Duration;
}

export interface EventStreamOptions {
  /** How often to send a comment, so that proxies keep a quiet connection. The default is `"15s"`. */
  readonly heartbeat?: Duration | false;
}

const FIELDS = new Set(["data", "event", "id", "retry"]);

function singleLine(field: string, value: string | number | undefined): string {
  if (value === undefined) return "";
  if (!/[\r\n\0]/.test(String(value))) return `${field}: ${value}\n`;
  throw new ArgumentError(`An event's ${field} must be one line, unlike ${describeValue(value)}.`);
}

function formatEvent(item: string | ServerSentEvent): string {
  const fields = typeof item === "string" ? { data: item } : item;
  assertKnownOptions(fields, FIELDS, "A server-sent event");
  const { data = "", event, id, retry } = fields;
  const text = typeof data === "string" ? data : JSON.stringify(data);
  const delay = retry === undefined ? undefined : toMilliseconds(retry, "retry");
  const hasData = fields.data !== undefined || event !== undefined;
  const lines = hasData ? `data: ${text.replace(/\r\n?|\n/g, "\ndata: ")}\n` : "";
  return `${singleLine("event", event)}${singleLine("id", id)}${singleLine("retry", delay)}${lines}\n`;
}

/** Sends each item as a server-sent event, until there are no more or the client leaves. */
export async function sendEvents(
  response: Response,
  events: AsyncIterable<string | ServerSentEvent> | Iterable<string | ServerSentEvent>,
  { heartbeat = "15s" }: EventStreamOptions = {},
): Promise<void> {
  const source = new Source(response, events);
  let timer: NodeJS.Timeout | undefined;
  try {
    const interval = heartbeat === false ? undefined : toMilliseconds(heartbeat, "heartbeat");
    response.contentType = "text/event-stream";
    if (!response.hasHeader("cache-control")) response.noStore();
    const body = await response.stream({ noTransform: true });
    // The browser reports the connection as open only when it has the headers.
    if (wantsBody(response)) body.write("");
    if (interval) timer = setInterval(() => body.isCongested || body.write(":\n\n"), interval).unref();
    await source.writeTo(body, formatEvent);
  } finally {
    clearInterval(timer);
    source.close();
  }
}
