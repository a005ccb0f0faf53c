import type { MaybePromise } from "@millrace/support";
import type { SessionContent } from "./content.js";

/** A session as it was last read or written. */
export interface StoredSession {
  readonly content: SessionContent;
  readonly cookieValue: string;
  /** What a server-side store keeps it under. */
  readonly id?: string;
  /** Its id is only reserved: all of it is still a note in its cookie. */
  readonly isNote?: boolean;
  /** The sealed part of a cookie in which a note follows. */
  readonly sealed?: StoredSession;
  /** Known only for a session that is kept in its cookie. */
  readonly expiresAt?: number;
  /** Its cookie should be made again, as when one of the older secrets made it. */
  readonly isOutdated: boolean;
}

/** Where an app's sessions are kept: in their cookies, or on the server. */
export interface SessionStorage {
  readonly isServerSide: boolean;
  /** Gives `undefined` unless the cookie leads to a live session. */
  load(cookieValue: string): MaybePromise<StoredSession | undefined>;
  create(content: SessionContent): MaybePromise<StoredSession>;
  /** Gives `undefined` if the session has ended meanwhile; so does `renew`. */
  update(
    stored: StoredSession,
    content: SessionContent,
    canSetCookie: boolean,
  ): MaybePromise<StoredSession | undefined>;
  /** Restarts the session's lifetime, under the newest secret. */
  renew(stored: StoredSession): MaybePromise<StoredSession | undefined>;
  destroy(stored: StoredSession): MaybePromise<void>;
}
