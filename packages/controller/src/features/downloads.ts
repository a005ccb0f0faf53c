import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import * as http from "@millrace/http";
import { ArgumentError, assertNotFromRequest, describeValue } from "@millrace/support";
import { assertUnanswered, recordSource, recordStreamed } from "../answers/answers.js";
import { type Output, sendWritten } from "../answers/text-output.js";
import { assertOptions } from "../definition/filters.js";
import { MissingFileError } from "../errors.js";
import type { ActionContext } from "../request/action-context.js";

/** Text, bytes, a stream, or an async iterable of text or bytes. */
export type DownloadData = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/** The options of `sendData` and `sendStream`. */
export interface SendDataOptions extends http.DownloadOptions {
  /** Default 200. */
  status?: http.Status;
}

/** The options of `sendFile`. */
export interface SendFileOptions extends SendDataOptions {
  /** Sends no file name, so that the browser takes one from the URL. */
  urlBasedFilename?: boolean;
}

const DATA_OPTIONS: ReadonlySet<string> = new Set(["filename", "type", "disposition", "status"]);
const FILE_OPTIONS: ReadonlySet<string> = new Set([...DATA_OPTIONS, "urlBasedFilename"]);
const SENDABLE_OPTIONS: ReadonlySet<string> = new Set(["filename", "disposition"]);

function check(context: ActionContext, options: SendDataOptions, known: ReadonlySet<string>, method: string): void {
  assertUnanswered(context, method);
  assertNotFromRequest(options, method);
  assertOptions(options, known, method);
  if (options.status !== undefined) context.response.status = options.status;
}

export function sendData(context: ActionContext, data: DownloadData, options: SendDataOptions = {}): void {
  check(context, options, DATA_OPTIONS, "sendData");
  http.describeDownload(context.response, options);
  recordSource(context, data);
}

function sendItself(context: ActionContext, file: http.Sendable, options: SendFileOptions): void {
  check(context, options, SENDABLE_OPTIONS, "sendFile");
  const answer = file[http.SEND](options as http.SendableOptions);
  recordStreamed(context, () => answer(context.response));
}

export function sendFile(
  context: ActionContext,
  location: string | URL | http.Sendable,
  options: SendFileOptions = {},
): void {
  if (typeof location === "object" && http.SEND in location) {
    sendItself(context, location, options);
    return;
  }
  check(context, options, FILE_OPTIONS, "sendFile");
  const { response, environment } = context;
  const path = location instanceof URL ? fileURLToPath(location) : location;
  const filename = options.filename ?? (options.urlBasedFilename ? undefined : basename(path));
  const type = options.type ?? environment.http.formats.typeOfFile(filename ?? path);
  http.describeDownload(response, { ...options, filename, type });
  recordStreamed(context, async () => {
    if (await http.sendFile(response, path)) return;
    throw new MissingFileError(`sendFile cannot read ${describeValue(path)}. Give the path of a file that exists.`);
  });
}

/** Where `sendStream` writes. Await each write: it waits for a slow client, and rejects once the client has left. */
export interface DownloadStream {
  /** Adds text or bytes to the download. */
  write(data: string | Uint8Array): Promise<void>;
  /** Adds text and, unless it ends with one, a line break. */
  writeln(text: string): Promise<void>;
}

const WRITTEN = Promise.resolve();

/** Small writes are gathered, and leave as soon as the writer waits for anything else. */
async function writeDownload(output: Output, writer: (stream: DownloadStream) => unknown): Promise<void> {
  let idle: NodeJS.Immediate | undefined;
  const write = (data: string | Uint8Array): Promise<void> => {
    output.write(data);
    if (output.isDue) return output.flush();
    idle ??= setImmediate(() => {
      idle = undefined;
      void output.flush();
    });
    return WRITTEN;
  };
  try {
    await writer({ write, writeln: (text) => write(String(text).endsWith("\n") ? text : `${text}\n`) });
  } finally {
    clearImmediate(idle);
  }
}

export function sendStream(
  context: ActionContext,
  options: SendDataOptions,
  writer: (stream: DownloadStream) => unknown,
): void {
  check(context, options, DATA_OPTIONS, "sendStream");
  if (typeof writer !== "function")
    throw new ArgumentError("sendStream needs a function that writes, after its options.");
  http.describeDownload(context.response, options);
  recordStreamed(context, () => sendWritten(context.response, (_, output) => writeDownload(output, writer)));
}
