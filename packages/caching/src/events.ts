import { channel } from "node:diagnostics_channel";

export type CacheKind = "value" | "fragment" | "collection" | "action" | "page";

/** A message on the `millrace.cache` diagnostics channel. */
export interface CacheEvent {
  readonly kind: CacheKind;
  readonly event: "hit" | "stale" | "miss" | "write" | "skip" | "expire";
  readonly key: string;
  /** Why nothing was stored, for a `skip`. */
  readonly reason?: string | undefined;
}

/** The part of a pino logger that caching uses. */
export interface CacheLogger {
  warn(details: object, message: string): void;
}

const cacheChannel = channel("millrace.cache");

export function announce(kind: CacheKind, event: CacheEvent["event"], key: string, reason?: string): void {
  if (cacheChannel.hasSubscribers) cacheChannel.publish({ kind, event, key, reason } satisfies CacheEvent);
}
