import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { ArgumentError, toError } from "@millrace/support";
import { CacheStoreError } from "../errors.js";

export interface Entry {
  readonly value: unknown;
  /** When the entry is due for renewal, by `Date.now()`. */
  readonly staleAt: number | undefined;
  /** Nobody changes the value, so all readers of the same bytes can be given one object. */
  readonly isImmutable: boolean;
}

// An entry is a version byte, a checksum of the rest, a byte for `isImmutable`, and V8's serialization.
const VERSION = 1;
const HEADER_SIZE = 5;
const COUNTER = /^-?\d{1,16}$/;
const LONGEST_COUNTER = 17;

const decoded = new WeakMap<Buffer, Entry>();

/** Never a slice of Node's shared pool, which a small entry would keep alive whole. */
function ownBuffer(size: number): Buffer {
  return Buffer.allocUnsafeSlow(size);
}

export function encodeCounter(count: number): Buffer {
  const digits = String(count);
  return ownBuffer(digits.length).fill(digits);
}

export function decodeCounter(bytes: Buffer | undefined): number | undefined {
  if (bytes === undefined || bytes.length > LONGEST_COUNTER) return undefined;
  const digits = bytes.toString("latin1");
  return COUNTER.test(digits) ? Number(digits) : undefined;
}

function serializeEntry({ value, staleAt }: Entry): Buffer {
  try {
    return serialize([value, staleAt]);
  } catch (cause) {
    throw new ArgumentError(`This value cannot be cached: ${toError(cause).message} Cache plain data.`, { cause });
  }
}

export function encodeEntry(entry: Entry): Buffer {
  if (Number.isSafeInteger(entry.value) && entry.staleAt === undefined) return encodeCounter(entry.value as number);
  const serialized = serializeEntry(entry);
  const bytes = ownBuffer(HEADER_SIZE + 1 + serialized.length);
  bytes[0] = VERSION;
  bytes[HEADER_SIZE] = Number(entry.isImmutable);
  serialized.copy(bytes, HEADER_SIZE + 1);
  bytes.writeUInt32BE(crc32(bytes.subarray(HEADER_SIZE)), 1);
  return bytes;
}

/** Throws for bytes that are damaged or of another version. */
export function decodeEntry(bytes: Buffer): Entry {
  const known = decoded.get(bytes);
  if (known) return known;
  const count = decodeCounter(bytes);
  if (count !== undefined) return { value: count, staleAt: undefined, isImmutable: true };
  if (bytes[0] !== VERSION) throw new CacheStoreError("an entry is damaged, or of an unknown version");
  const payload = bytes.subarray(HEADER_SIZE);
  if (payload.length === 0 || bytes.readUInt32BE(1) !== crc32(payload)) {
    throw new CacheStoreError("an entry is damaged");
  }
  // Deserialized buffers are views of their source, through which a reader could change the stored bytes.
  const isImmutable = payload[0] === 1;
  const source = isImmutable ? payload.subarray(1) : Buffer.from(payload.subarray(1));
  const [value, staleAt] = deserialize(source) as [unknown, number | undefined];
  const entry = { value, staleAt, isImmutable };
  if (isImmutable) decoded.set(bytes, entry);
  return entry;
}
