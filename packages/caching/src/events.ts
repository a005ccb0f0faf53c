import { channel } from "node:diagnostics_channel";

/** What an entry holds. A `value` is one that the app stored itself. */
export type CacheKind = "value" | "fragment" | "collection" | "action" | "page";

/** A message on the `millrace.cache` diagnostics channel. */
export interface CacheEvent {
  /** What the entry holds. */
  readonly kind: CacheKind;
  /** What happened. */
  readonly event: "hit" | "stale" | "miss" | "write" | "skip" | "expire";
  /** The entry's key, tag or file. It may hold a visitor's data. */
  readonly key: string;
  /** Why nothing was stored, for a `skip`. */
  readonly reason?: string | undefined;
}

/** The part of a pino logger that caching uses. */
export interface CacheLogger {
  /** Logs a failure that the cache has survived. */
  warn(details: object, message: string): void;
}

const cacheChannel = channel("millrace.cache");

export function announce(kind: CacheKind, event: CacheEvent["event"], key: string, reason?: string): void {
  if (cacheChannel.hasSubscribers) cacheChannel.publish({ kind, event, key, reason } satisfies CacheEvent);
}
