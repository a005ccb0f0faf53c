import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import * as http from "@millrace/http";
import { assertNotFromRequest, describeValue } from "@millrace/support";
import { assertUnanswered, recordSource, recordStreamed } from "../answers/answers.js";
import { assertOptions } from "../definition/filters.js";
import { MissingFileError } from "../errors.js";
import type { ActionContext } from "../request/action-context.js";

/** Text, bytes, a stream, or an async iterable of text or bytes. */
export type DownloadData = string | Uint8Array | AsyncIterable<string | Uint8Array>;

export interface SendDataOptions extends http.DownloadOptions {
  status?: http.Status;
}

export interface SendFileOptions extends SendDataOptions {
  /** Sends no file name, so that the browser takes one from the URL. */
  urlBasedFilename?: boolean;
}

const DATA_OPTIONS: ReadonlySet<string> = new Set(["filename", "type", "disposition", "status"]);
const FILE_OPTIONS: ReadonlySet<string> = new Set([...DATA_OPTIONS, "urlBasedFilename"]);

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

export function sendFile(context: ActionContext, location: string | URL, options: SendFileOptions = {}): void {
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
