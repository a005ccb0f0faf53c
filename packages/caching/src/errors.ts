import { MillraceError } from "@millrace/support";

/** A cached action depends on who is asking, and its `cachesAction` does not say what to do about that. */
export class PrivateCacheError extends MillraceError {}

/** A store could not do its work. This is logged, and never reaches a request. */
export class CacheStoreError extends MillraceError {}
