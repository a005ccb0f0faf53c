import { ArgumentError, assertKnownOptions, describeValue, MillraceError } from "@millrace/support";
import { LRUCache } from "lru-cache";
import type { SessionStore } from "./store.js";

/** The options of `memorySessionStore`. */
export interface MemorySessionStoreOptions {
  /** About how many bytes to hold, 64 MB by default. Past it, the least recently used sessions end. */
  maxSize?: number;
}

interface Entry {
  text: string;
  expiresAt: number;
}

const OPTIONS: ReadonlySet<string> = new Set(["maxSize"]);
const DEFAULT_MAX_SIZE = 64 * 1024 * 1024;
const ENTRY_OVERHEAD = 200;

/** Keeps sessions in this process: they end with it, and other processes do not see them. */
export function memorySessionStore(options: MemorySessionStoreOptions = {}): SessionStore {
  assertKnownOptions(options, OPTIONS, "memorySessionStore");
  const { maxSize = DEFAULT_MAX_SIZE } = options;
  if (!Number.isSafeInteger(maxSize) || maxSize < 1) {
    throw new ArgumentError(`memorySessionStore's maxSize must be a number of bytes, not ${describeValue(maxSize)}.`);
  }
  const entries = new LRUCache<string, Entry>({ maxSize });

  function read(key: string): string | undefined {
    const entry = entries.get(key);
    if (entry && entry.expiresAt > Date.now()) return entry.text;
    entries.delete(key);
    return undefined;
  }

  function create(key: string, text: string, lifetime: number): void {
    const size = key.length + Buffer.byteLength(text) + ENTRY_OVERHEAD;
    // The LRU would drop both the new text and the old, without a word.
    if (size > maxSize) throw new MillraceError(`a session of ${size} bytes is over the store's maxSize of ${maxSize}`);
    entries.set(key, { text, expiresAt: Date.now() + lifetime }, { size });
  }

  function update(key: string, text: string, lifetime: number): boolean {
    if (read(key) === undefined) return false;
    create(key, text, lifetime);
    return true;
  }

  return {
    read,
    create,
    update,
    touch(key: string, lifetime: number): boolean {
      const text = read(key);
      return text !== undefined && update(key, text, lifetime);
    },
    delete(key: string): void {
      entries.delete(key);
    },
  };
}
