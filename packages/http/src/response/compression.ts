import { promisify } from "node:util";
import zlib from "node:zlib";
import { assertKnownOptions, type MaybePromise } from "@millrace/support";
import { isTextType, mediaTypeOf } from "../formats.js";
import { assertWholeNumber } from "../limits.js";
import { parsePreferences } from "../request/accept.js";

/** The long form of the `compression` setting. */
export interface CompressionOptions {
  /** The smallest buffered body worth compressing, in bytes. */
  readonly threshold?: number;
  /** From 1 to 9. Default 6. */
  readonly gzipLevel?: number;
  /** From 0 to 11. Default 4. */
  readonly brotliQuality?: number;
}

export type Compression = Required<CompressionOptions>;
export type Encoding = "br" | "gzip";

const OPTIONS = new Set(["threshold", "gzipLevel", "brotliQuality"]);

export function resolveCompression(setting: boolean | CompressionOptions = false): Compression | undefined {
  if (setting === false) return undefined;
  const options = setting === true ? {} : setting;
  assertKnownOptions(options, OPTIONS, "compression");
  const { threshold = 1024, gzipLevel = 6, brotliQuality = 4 } = options;
  assertWholeNumber(threshold, "compression.threshold");
  assertWholeNumber(gzipLevel, "compression.gzipLevel", 1, 9);
  assertWholeNumber(brotliQuality, "compression.brotliQuality", 0, 11);
  return { threshold, gzipLevel, brotliQuality };
}

export function isCompressible(contentType: string | undefined): boolean {
  const type = mediaTypeOf(contentType ?? "");
  return isTextType(type) || type === "application/wasm" || type === "font/ttf" || type === "font/otf";
}

/** As browsers write it, with no weight and no wildcard. */
const PLAIN_LIST = /^[a-z]+(?:, [a-z]+)*$/;

/** Those of `offered` that the client takes, best first. Ties keep the offered order. */
export function acceptedEncodings(acceptEncoding: string | undefined, offered: readonly Encoding[]): Encoding[] {
  if (!acceptEncoding) return [];
  if (PLAIN_LIST.test(acceptEncoding)) {
    const listed = acceptEncoding.split(", ");
    return offered.filter((encoding) => listed.includes(encoding));
  }
  const qualities = new Map(parsePreferences(acceptEncoding).map(({ value, quality = 1 }) => [value, quality]));
  const qualityOf = (encoding: Encoding): number => qualities.get(encoding) ?? qualities.get("*") ?? 0;
  return offered.filter((encoding) => qualityOf(encoding) > 0).sort((a, b) => qualityOf(b) - qualityOf(a));
}

// Up to here, compressing takes less time than other requests would notice.
const LARGEST_SYNCHRONOUS = 128 * 1024;

export function compress(bytes: Uint8Array, encoding: Encoding, settings: Compression): MaybePromise<Buffer> {
  const isSmall = bytes.length <= LARGEST_SYNCHRONOUS;
  if (encoding === "gzip") {
    const options = { level: settings.gzipLevel };
    return isSmall ? zlib.gzipSync(bytes, options) : promisify(zlib.gzip)(bytes, options);
  }
  const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_SIZE_HINT } = zlib.constants;
  const params = { [BROTLI_PARAM_QUALITY]: settings.brotliQuality, [BROTLI_PARAM_SIZE_HINT]: bytes.length };
  return isSmall ? zlib.brotliCompressSync(bytes, { params }) : promisify(zlib.brotliCompress)(bytes, { params });
}

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
const WINDOW_SIZE = 32 * 1024;

/**
 * One gzip stream, made a segment at a time. Node's zlib streams give nothing until the event loop turns,
 * which would hold a flush back behind synchronous work.
 */
export class GzipSegments {
  readonly #level: number;
  #window: Buffer | undefined;
  #checksum = 0;
  #size = 0;

  constructor(level: number) {
    this.#level = level;
  }

  next(chunk: string | Uint8Array, isLast: boolean): Buffer {
    const bytes = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
    const finishFlush = isLast ? zlib.constants.Z_FINISH : zlib.constants.Z_SYNC_FLUSH;
    // The client's decoder still holds the earlier text, so a segment may refer back to it.
    const dictionary = this.#window?.length ? this.#window : undefined;
    const parts: Buffer[] = [zlib.deflateRawSync(bytes, { level: this.#level, finishFlush, dictionary })];
    if (!this.#window) parts.unshift(GZIP_HEADER);
    if (bytes.length > 0) this.#checksum = zlib.crc32(bytes, this.#checksum);
    this.#size = (this.#size + bytes.length) >>> 0;
    if (isLast) parts.push(this.#trailer());
    const recent = bytes.subarray(-WINDOW_SIZE);
    this.#window = Buffer.concat(this.#window ? [this.#window, recent] : [recent]).subarray(-WINDOW_SIZE);
    return Buffer.concat(parts);
  }

  #trailer(): Buffer {
    const trailer = Buffer.alloc(8);
    trailer.writeUInt32LE(this.#checksum, 0);
    trailer.writeUInt32LE(this.#size, 4);
    return trailer;
  }
}
