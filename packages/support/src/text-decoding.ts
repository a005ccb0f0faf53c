import { isUtf8 } from "node:buffer";
import { describeValue, MillraceError } from "./errors.js";

/** Bytes are not text in the encoding they should have, or that encoding is unknown. */
export class EncodingError extends MillraceError {
  /** The first line that could not be decoded, where that is known. */
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(message);
    this.line = line;
  }
}

/** The encoding that a byte-order mark names, or that the zero bytes of unmarked UTF-16 give away. */
function evidentEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third, fourth] = bytes;
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? "utf-32le" : "utf-16le";
  if (first === 0 && second === 0 && third === 0xfe && fourth === 0xff) return "utf-32be";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first && second === 0) return "utf-16le";
  if (first === 0 && second) return "utf-16be";
  return undefined;
}

function firstInvalidUtf8Line(bytes: Uint8Array): number {
  for (let line = 1, start = 0; ; line++) {
    const end = bytes.indexOf(0x0a, start);
    if (end === -1 || !isUtf8(bytes.subarray(start, end))) return line;
    start = end + 1;
  }
}

export function isKnownEncoding(label: string): boolean {
  try {
    new TextDecoder(label);
    return true;
  } catch {
    return false;
  }
}

/** Decodes exactly `encoding` (a WHATWG label) and drops a byte-order mark. Throws `EncodingError`. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  if (!isKnownEncoding(encoding)) {
    throw new EncodingError(`the encoding ${describeValue(encoding)} is not supported`);
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    // Without `stream`, some Node versions read windows-1252 as Latin-1 and lose € and curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const line = decoder.encoding === "utf-8" ? firstInvalidUtf8Line(bytes) : undefined;
    throw new EncodingError(`it is not valid ${decoder.encoding.toUpperCase()}`, line);
  }
}

/**
 * Decodes a file as people save it: a byte-order mark wins, then `declared`, then UTF-8.
 * An `EncodingError`'s message is a clause, for the caller to put after the file's name.
 */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  return decodeAs(bytes, evidentEncoding(bytes) ?? declared ?? "utf-8");
}
