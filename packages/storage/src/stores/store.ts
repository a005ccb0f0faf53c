import type { Readable } from "node:stream";

/** The first and the last byte of a part of a file. */
export interface ByteRange {
  /** From 0. */
  readonly start: number;
  /** Included. */
  readonly end: number;
}

/** Where the bytes of attachments are kept. A key is 32 random hexadecimal digits, and is written only once. */
export interface FileStore {
  /** Stores all of `content`, or fails and leaves nothing. */
  write(
    key: string,
    content: Readable,
    details: { readonly contentType: string; readonly byteSize: number },
  ): Promise<void>;
  /** The file or a part of it, and `undefined` if there is none. */
  read(key: string, range?: ByteRange): Promise<Readable | undefined>;
  /** Does nothing if there is no such file. */
  delete(key: string): Promise<void>;
  /** Frees its connections. */
  close?(): void | Promise<void>;
}

export const isKey = (value: unknown): value is string => typeof value === "string" && /^[\da-f]{32}$/.test(value);
