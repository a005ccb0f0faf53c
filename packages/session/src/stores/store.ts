import type { MaybePromise } from "@millrace/support";

/**
 * Keeps sessions on the server, as opaque text. Lifetimes are in milliseconds. A store that cannot
 * answer must throw: `undefined` or `false` means that the session has ended.
 */
export interface SessionStore {
  /** The session's text, or `undefined` if it has ended. */
  read(key: string): MaybePromise<string | undefined>;
  /** Keeps a new session. */
  create(key: string, text: string, lifetime: number): MaybePromise<void>;
  /** Writes only if the key is still there, so that a slow request cannot bring an ended session back. */
  update(key: string, text: string, lifetime: number): MaybePromise<boolean>;
  /** Restarts the lifetime, if the key is still there. */
  touch(key: string, lifetime: number): MaybePromise<boolean>;
  /** Ends a session. */
  delete(key: string): MaybePromise<void>;
  /** Called when the app's server closes. */
  close?(): MaybePromise<void>;
}

export const STORE_METHODS = ["read", "create", "update", "touch", "delete"] as const;
