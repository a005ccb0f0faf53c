import { hash } from "node:crypto";
import { andThen, isThenable, type MaybePromise, toError } from "@millrace/support";
import { openWithAny, signing } from "../cookies/protection.js";
import { SessionOverflowError, SessionUnavailableError } from "../errors.js";
import type { Keyring, Keys } from "../keyring.js";
import { fewRandomBytes } from "../random.js";
import type { SessionStore } from "../stores/store.js";
import { decodeContent, describeLargestKeys, encodeContent, replayChanges, type SessionContent } from "./content.js";
import { NOTE_MARK, readNote, writeNote } from "./notes.js";
import type { SessionStorage, StoredSession } from "./storage.js";

const ID_BYTES = 24;
const ID = /^[\da-f]{48}$/;
const LARGEST_SESSION = 1024 * 1024;
/** Well within what a proxy allows for a response's headers. */
const LONGEST_NOTE = 1024;

/** The store sees only a digest, so a copy of its data lets nobody sign in. */
const storeKeyOf = (id: string): string => hash("sha256", id, "base64url");

function unavailable(thrown: unknown): SessionUnavailableError {
  const cause = toError(thrown);
  return new SessionUnavailableError(`The session store is unavailable: ${cause.message}`, { cause });
}

function encodeWithinLimit(content: SessionContent): string {
  const text = encodeContent(content);
  const size = Buffer.byteLength(text);
  if (size <= LARGEST_SESSION) return text;
  throw new SessionOverflowError(
    `The session would be ${size} bytes, and the limit is ${LARGEST_SESSION}. Its largest keys are: ` +
      `${describeLargestKeys(content)}. Keep large data in the database, and its id in the session.`,
  );
}

/**
 * Keeps sessions in a `SessionStore`. The cookie holds a signed, random id. Until a session has data of the app's,
 * the store has nothing, and the cookie is a note. That reserves an id, for a write that comes after the headers.
 */
export class ServerStorage implements SessionStorage {
  readonly isServerSide = true;
  readonly #store: SessionStore;
  readonly #keys: Keys;
  readonly #noteKeys: Keys;
  readonly #lifetime: number;
  readonly #timeout: number;

  constructor(store: SessionStore, keyring: Keyring, cookieName: string, times: { lifetime: number; timeout: number }) {
    this.#store = store;
    this.#keys = keyring.keysFor("session id", cookieName);
    this.#noteKeys = keyring.keysFor("session note", cookieName);
    this.#lifetime = times.lifetime;
    this.#timeout = times.timeout;
  }

  load(cookieValue: string): MaybePromise<StoredSession | undefined> {
    if (cookieValue.startsWith(NOTE_MARK)) return this.#loadNote(cookieValue);
    const opened = openWithAny(signing, cookieValue, this.#keys);
    if (!opened) return undefined;
    const { text: id, isOutdated } = opened;
    const storeKey = storeKeyOf(id);
    const current = isOutdated ? signing.protect(id, this.#keys[0]) : cookieValue;
    return andThen(
      this.#read(storeKey),
      (content) => content && { content, cookieValue: current, storeKey, isOutdated },
    );
  }

  create(content: SessionContent): MaybePromise<StoredSession> {
    const id = fewRandomBytes(ID_BYTES).toString("hex");
    return this.#asNote(id, content) ?? this.#insert(id, content);
  }

  /** Reads again first, so that a slow request does not undo what a faster one changed. */
  update(
    stored: StoredSession,
    content: SessionContent,
    canSetCookie: boolean,
  ): MaybePromise<StoredSession | undefined> {
    const { reservedId } = stored;
    const note = reservedId !== undefined && canSetCookie && this.#asNote(reservedId, content);
    if (note) return note;
    const storeKey = stored.storeKey!;
    return andThen(this.#read(storeKey), (latest) => {
      if (!latest) return reservedId === undefined ? undefined : this.#insert(reservedId, content);
      const text = encodeWithinLimit(replayChanges(stored.content, content, latest));
      const updated = this.#ask((store) => store.update(storeKey, text, this.#lifetime));
      const written =
        reservedId === undefined ? { ...stored, content, isOutdated: false } : this.#inStore(reservedId, content);
      return andThen(updated, (isLive) => (isLive ? written : undefined));
    });
  }

  renew(stored: StoredSession): MaybePromise<StoredSession | undefined> {
    if (stored.reservedId !== undefined) return this.update(stored, stored.content, true);
    const touched = this.#ask((store) => store.touch(stored.storeKey!, this.#lifetime));
    return andThen(touched, (isLive) => (isLive ? { ...stored, isOutdated: false } : undefined));
  }

  destroy(stored: StoredSession): MaybePromise<void> {
    return this.#ask((store) => store.delete(stored.storeKey!));
  }

  /** If the store has the id by now, it has the session, and the cookie is to become that id. */
  #loadNote(cookieValue: string): MaybePromise<StoredSession | undefined> {
    const note = cookieValue.length > LONGEST_NOTE ? undefined : readNote(cookieValue, this.#noteKeys);
    if (!note || !ID.test(note.owner)) return undefined;
    const { owner: reservedId, content, expiresAt, isOutdated } = note;
    const storeKey = storeKeyOf(reservedId);
    return andThen(this.#read(storeKey), (kept) =>
      kept
        ? { ...this.#inStore(reservedId, kept), isOutdated: true }
        : { content, cookieValue, storeKey, reservedId, expiresAt, isOutdated },
    );
  }

  #asNote(reservedId: string, content: SessionContent): StoredSession | undefined {
    if (content.data.size > 0) return undefined;
    const expiresAt = Date.now() + this.#lifetime;
    const cookieValue = writeNote({ owner: reservedId, content, expiresAt }, this.#noteKeys);
    if (cookieValue.length > LONGEST_NOTE) return undefined;
    return { content, cookieValue, storeKey: storeKeyOf(reservedId), reservedId, expiresAt, isOutdated: false };
  }

  #inStore(id: string, content: SessionContent): StoredSession {
    return { content, cookieValue: signing.protect(id, this.#keys[0]), storeKey: storeKeyOf(id), isOutdated: false };
  }

  #insert(id: string, content: SessionContent): MaybePromise<StoredSession> {
    const text = encodeWithinLimit(content);
    const stored = this.#inStore(id, content);
    const created = this.#ask((store) => store.create(stored.storeKey!, text, this.#lifetime));
    return andThen(created, () => stored);
  }

  #read(storeKey: string): MaybePromise<SessionContent | undefined> {
    const reading = this.#ask((store) => store.read(storeKey));
    return andThen(reading, (text) => (text === undefined ? undefined : decodeContent(text)));
  }

  /** Whatever goes wrong in the store, and a wait past the timeout, is a `SessionUnavailableError`. */
  #ask<T>(call: (store: SessionStore) => MaybePromise<T>): MaybePromise<T> {
    let answer: MaybePromise<T>;
    try {
      answer = call(this.#store);
    } catch (error) {
      throw unavailable(error);
    }
    if (!isThenable(answer)) return answer;
    return new Promise<T>((resolve, reject) => {
      const giveUp = (): void => reject(unavailable(new Error(`it gave no answer within ${this.#timeout} ms`)));
      // One more turn of the loop, so that an answer which waited behind blocking work is still read.
      const timer = setTimeout(() => setImmediate(giveUp), this.#timeout);
      Promise.resolve(answer)
        .then(resolve, (error: unknown) => reject(unavailable(error)))
        .finally(() => clearTimeout(timer));
    });
  }
}
