import { contentDisposition, type Disposition, type Response, sendBody } from "@millrace/http";
import { ArgumentError, describeValue } from "@millrace/support";
import parseRange from "range-parser";
import type { ByteRange, FileStore } from "../stores/store.js";
import type { FileData } from "./format.js";

const PICTURE = /^image\/(?:a?png|jpeg|gif|webp|avif|bmp|x-icon)$/;
/** What a browser would run as the app's own page, script or style. */
const RUNNABLE = /html|[/+]xml$|script|css/;

export const isPicture = (contentType: string): boolean => PICTURE.test(contentType);

const mayBeInline = (type: string): boolean =>
  isPicture(type) || type === "application/pdf" || /^(?:audio|video)\//.test(type);

/** Several ranges, a malformed header, or one for another version of the file get all of it. */
function rangeFor({ request }: Response, size: number, etag: string): ByteRange | "unsatisfiable" | undefined {
  const header = request.header("range");
  if (!request.isGet || size === 0 || !header?.startsWith("bytes=") || (request.header("if-range") ?? etag) !== etag)
    return undefined;
  if (Number(/^bytes=-(\d+)$/.exec(header)?.[1]) > size) return { start: 0, end: size - 1 };
  const ranges = parseRange(size, header, { combine: true });
  if (typeof ranges === "number") return ranges === -1 ? "unsatisfiable" : undefined;
  return ranges.length === 1 ? ranges[0] : undefined;
}

export function checkedDisposition(disposition: unknown = "inline"): Disposition {
  if (disposition === "inline" || disposition === "attachment") return disposition;
  throw new ArgumentError(`disposition must be "inline" or "attachment", not ${describeValue(disposition)}.`);
}

export interface Delivery {
  readonly disposition: Disposition;
  /** Whether the right to read the file can end, so that a browser must ask each time. */
  readonly mustRevalidate: boolean;
}

function describe(
  response: Response,
  { contentType, filename }: FileData,
  { disposition, mustRevalidate }: Delivery,
): void {
  const isInline = disposition === "inline" && mayBeInline(contentType);
  const isRunnable = RUNNABLE.test(contentType) && !contentType.startsWith("application/vnd.");
  response.setHeader("content-type", isRunnable ? "application/octet-stream" : contentType);
  response.setHeader("content-disposition", contentDisposition(isInline ? "inline" : "attachment", filename));
  response.setHeader("x-content-type-options", "nosniff");
  if (!isInline) response.setHeader("content-security-policy", "default-src 'none'; sandbox");
  response.setHeader("accept-ranges", "bytes");
  // A key's bytes never change. Ranges and lengths are of those bytes, so nothing on the way may compress them.
  response.setHeader(
    "cache-control",
    `private, no-transform, ${mustRevalidate ? "no-cache" : "max-age=31536000, immutable"}`,
  );
}

/** Answers with the file, and tells whether the store has it. */
export async function serveFile(
  response: Response,
  store: FileStore,
  file: FileData,
  delivery: Delivery,
): Promise<boolean> {
  const { key, byteSize } = file;
  const etag = `"${key}"`;
  const wanted = rangeFor(response, byteSize, etag);
  const range = wanted === "unsatisfiable" ? undefined : wanted;
  const content = await store.read(key, range);
  if (!content) return false;
  try {
    if (wanted === "unsatisfiable") {
      response.status = 416;
      response.setHeader("content-range", `bytes */${byteSize}`);
      await response.send();
      return true;
    }
    describe(response, file, delivery);
    response.setHeader("etag", etag);
    if (response.isFresh) response.status = 304;
    else if (range) {
      response.status = 206;
      response.setHeader("content-range", `bytes ${range.start}-${range.end}/${byteSize}`);
    }
    response.setHeader("content-length", range ? range.end + 1 - range.start : byteSize);
    await (response.status === 304 || response.request.isHead ? response.send() : sendBody(response, content));
    return true;
  } finally {
    content.destroy();
  }
}
