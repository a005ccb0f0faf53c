import { constants, type Stats } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { type MaybePromise, MillraceError } from "@millrace/support";
import parseRange from "range-parser";
import { isTextType } from "../formats.js";
import { hasBody } from "../status.js";
import { acceptedEncodings, type Encoding, isCompressible } from "./compression.js";
import { hasChanged } from "./conditional.js";
import type { Response } from "./response.js";
import { sendBody, wantsBody } from "./send-body.js";

export interface FileOptions {
  /** Sends `path.br` or `path.gz` instead, where one exists and the client takes it. */
  readonly precompressed?: boolean;
}

interface OpenFile {
  readonly handle: FileHandle;
  readonly stats: Stats;
  readonly encoding: Encoding | undefined;
}

const ABSENT = new Set(["ENOENT", "ENOTDIR", "EISDIR", "ENAMETOOLONG", "ELOOP"]);
const SUFFIXES = { br: ".br", gzip: ".gz" };
const LARGEST_READ_WHOLE = 64 * 1024;
const LARGEST_COMPRESSED_WHOLE = 2 * 1024 * 1024;

/** The size and time come from the open file, so they describe its bytes even if the path is replaced. */
async function openFile(path: string, encoding?: Encoding): Promise<OpenFile | undefined> {
  if (path.includes("\0")) return undefined;
  let handle: FileHandle | undefined;
  try {
    // Opening a named pipe would otherwise wait for a writer.
    handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = await handle.stat();
    if (stats.isFile()) return { handle, stats, encoding };
  } catch (error) {
    if (!ABSENT.has((error as NodeJS.ErrnoException).code ?? "")) {
      await handle?.close();
      throw error;
    }
  }
  await handle?.close();
  return undefined;
}

async function openTwin(response: Response, path: string): Promise<OpenFile | undefined> {
  const { request } = response;
  if (request.headers.range !== undefined) return undefined;
  for (const encoding of acceptedEncodings(request.header("accept-encoding"), ["br", "gzip"])) {
    const twin = await openFile(path + SUFFIXES[encoding], encoding);
    if (twin) return twin;
  }
  return undefined;
}

function describeFile(response: Response, { stats, encoding }: OpenFile): void {
  if (encoding) response.setHeader("content-encoding", encoding);
  if (response.status !== 200) return;
  if (!encoding) response.setHeader("accept-ranges", "bytes");
  if (response.hasHeader("etag") || response.hasHeader("last-modified")) return;
  const version = [Math.floor(stats.mtimeMs).toString(36), stats.size.toString(36), encoding].filter(Boolean);
  response.setHeader("etag", `"${version.join("-")}"`);
  response.setHeader("last-modified", stats.mtime.toUTCString());
}

/** The one range that is wanted. Several separate ones, or a malformed header, get the whole file. */
function rangeOf(response: Response, size: number): parseRange.Range | "unsatisfiable" | undefined {
  const { request } = response;
  const { range } = request.headers;
  if (!range?.startsWith("bytes=") || response.status !== 200 || !request.isGet || size === 0) return undefined;
  const version = request.header("if-range");
  const isCurrent = [response.getHeader("etag"), response.getHeader("last-modified")].includes(version);
  if (version !== undefined && (!isCurrent || version.startsWith("W/"))) return undefined;
  // Asking for more of the end than there is means all of it.
  const clamped = range.replace(/(?<=[=,] *)-(\d+)/g, (_, length: string) => `-${Math.min(Number(length), size)}`);
  const ranges = parseRange(size, clamped, { combine: true });
  if (ranges === -1) return "unsatisfiable";
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
}

async function* readSpan(handle: FileHandle, start: number, end: number): AsyncGenerator<Uint8Array> {
  for (let position = start; position <= end; ) {
    const length = Math.min(LARGEST_READ_WHOLE, end + 1 - position);
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position);
    if (bytesRead === 0) throw new MillraceError("A file became shorter while it was being sent.");
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

function refuse(response: Response, status: number, contentRange?: string): MaybePromise<void> {
  response.reopen();
  response.status = status;
  if (contentRange) response.setHeader("content-range", contentRange);
  return response.send();
}

async function sendContent(response: Response, { handle, stats: { size }, encoding }: OpenFile): Promise<void> {
  const { request } = response;
  const validators = [response.getHeader("etag"), response.getHeader("last-modified")] as const;
  if (response.status === 200 && hasChanged(request.headers, ...validators)) return refuse(response, 412);
  if (response.status === 200 && response.isFresh) response.status = 304;
  const range = rangeOf(response, size);
  if (range === "unsatisfiable") return refuse(response, 416, `bytes */${size}`);
  if (range) {
    response.status = 206;
    response.setHeader("content-range", `bytes ${range.start}-${range.end}/${size}`);
  }
  const { start, end } = range ?? { start: 0, end: size - 1 };
  const mayCompress = request.settings.compression && !encoding && isCompressible(response.contentType);
  const isSmall = size <= (mayCompress ? LARGEST_COMPRESSED_WHOLE : LARGEST_READ_WHOLE);
  if (!range && isSmall && hasBody(response.status)) return response.send(await handle.readFile());
  response.setHeader("content-length", end + 1 - start);
  return wantsBody(response) ? sendBody(response, readSpan(handle, start, end)) : response.send();
}

/**
 * Sends a file, with validators and ranges. Gives `false`, and leaves the response alone, if there is none.
 * The caller answers for `path`: it is not confined to any folder.
 */
export async function sendFile(response: Response, path: string, options: FileOptions = {}): Promise<boolean> {
  const original = await openFile(path);
  if (!original) return false;
  let twin: OpenFile | undefined;
  try {
    if (!response.hasHeader("content-type")) {
      const type = response.request.settings.formats.typeOfFile(path);
      response.setHeader(
        "content-type",
        isTextType(type) && type !== "application/json" ? `${type}; charset=utf-8` : type,
      );
    }
    if (options.precompressed && isCompressible(response.contentType)) {
      response.vary("Accept-Encoding");
      twin = await openTwin(response, path);
    }
    describeFile(response, twin ?? original);
    await sendContent(response, twin ?? original);
    return true;
  } finally {
    await Promise.all([original.handle.close(), twin?.handle.close()]);
  }
}
