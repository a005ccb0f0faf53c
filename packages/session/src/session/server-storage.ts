import { hash } from "node:crypto";
import { andThen, type MaybePromise } from "@millrace/support";
import { openWithAny, signing } from "../cookies/protection.js";
import { SessionOverflowError } from "../errors.js";
import type { Keyring, Keys } from "../keyring.js";
import { fewRandomBytes } from "../random.js";
import type { SessionStore } from "../stores/store.js";
import { decodeContent, describeLargestKeys, encodeContent, replayChanges, type SessionContent } from "./content.js";
import { NOTE_MARK, readNote, writeNote } from "./notes.js";
import type { SessionStorage, StoredSession } from "./storage.js";
import { callStore } from "./store-calls.js";

const ID_BYTES = 24;
/** Starts an id that a note reserved. */
const RESERVED = "n";
/** What the store holds for a reserved id that was reset. The number is the format's version. */
const ENDED = '{"ended":1}';
const LARGEST_SESSION = 1024 * 1024;
/** Well within what a proxy allows for a response's headers. */
const LONGEST_NOTE = 1024;

/** The store sees only a digest, so a copy of its data lets nobody sign in. */
const storeKeyOf = (id: string): string => hash("sha256", id, "base64url");
const endKeyOf = (id: string): string => storeKeyOf(`ended ${id}`);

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
 * A note cannot be deleted, so the store is told when its id has ended.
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
    const current = isOutdated ? signing.protect(id, this.#keys[0]) : cookieValue;
    return andThen(this.#read(id), (content) => content && { content, cookieValue: current, id, isOutdated });
  }

  create(content: SessionContent): MaybePromise<StoredSession> {
    const id = fewRandomBytes(ID_BYTES).toString("hex");
    return this.#asNote(RESERVED + id, content) ?? this.#insert(id, content);
  }

  /** Reads again first, so that a slow request does not undo what a faster one changed. */
  update(
    stored: StoredSession,
    content: SessionContent,
    canSetCookie: boolean,
  ): MaybePromise<StoredSession | undefined> {
    const id = stored.id!;
    const writing = andThen(this.#read(id), (latest): MaybePromise<StoredSession | undefined> => {
      if (latest) return this.#merge(stored, content, latest);
      if (!stored.isNote) return undefined;
      return (canSetCookie && this.#asNote(id, content)) || this.#insert(id, content);
    });
    return stored.isNote ? andThen(writing, (written) => written && this.#unlessEnded(written)) : writing;
  }

  renew(stored: StoredSession): MaybePromise<StoredSession | undefined> {
    if (stored.isNote) return this.update(stored, stored.content, true);
    const touched = this.#ask((store) => store.touch(storeKeyOf(stored.id!), this.#lifetime));
    return andThen(touched, (isLive) => (isLive ? { ...stored, isOutdated: false } : undefined));
  }

  destroy(stored: StoredSession): MaybePromise<void> {
    const id = stored.id!;
    if (!id.startsWith(RESERVED)) return this.#delete(id);
    const marked = this.#ask((store) => store.create(endKeyOf(id), ENDED, this.#lifetime));
    return andThen(marked, () => this.#delete(id));
  }

  /** If the store has the id by now, it has the session, and the cookie is to become that id. */
  #loadNote(cookieValue: string): MaybePromise<StoredSession | undefined> {
    const note = cookieValue.length > LONGEST_NOTE ? undefined : readNote(cookieValue, this.#noteKeys);
    if (!note?.owner.startsWith(RESERVED)) return undefined;
    const { owner: id, content, expiresAt, isOutdated } = note;
    return andThen(this.#read(id), (kept) =>
      kept
        ? { ...this.#inStore(id, kept), isOutdated: true }
        : this.#unlessEnded({ content, cookieValue, id, isNote: true, expiresAt, isOutdated }),
    );
  }

  /** Asked after a write, as `destroy` marks before it deletes: in any order of the two, nothing is left. */
  #unlessEnded(stored: StoredSession): MaybePromise<StoredSession | undefined> {
    const id = stored.id!;
    const reading = this.#ask((store) => store.read(endKeyOf(id)));
    return andThen(reading, (mark): MaybePromise<StoredSession | undefined> => {
      if (mark === undefined) return stored;
      return stored.isNote ? undefined : andThen(this.#delete(id), () => undefined);
    });
  }

  #asNote(id: string, content: SessionContent): StoredSession | undefined {
    if (content.data.size > 0) return undefined;
    const expiresAt = Date.now() + this.#lifetime;
    const cookieValue = writeNote({ owner: id, content, expiresAt }, this.#noteKeys);
    if (cookieValue.length > LONGEST_NOTE) return undefined;
    return { content, cookieValue, id, isNote: true, expiresAt, isOutdated: false };
  }

  #inStore(id: string, content: SessionContent): StoredSession {
    return { content, cookieValue: signing.protect(id, this.#keys[0]), id, isOutdated: false };
  }

  #insert(id: string, content: SessionContent): MaybePromise<StoredSession> {
    const text = encodeWithinLimit(content);
    const created = this.#ask((store) => store.create(storeKeyOf(id), text, this.#lifetime));
    return andThen(created, () => this.#inStore(id, content));
  }

  #merge(
    stored: StoredSession,
    content: SessionContent,
    latest: SessionContent,
  ): MaybePromise<StoredSession | undefined> {
    const id = stored.id!;
    const text = encodeWithinLimit(replayChanges(stored.content, content, latest));
    const updated = this.#ask((store) => store.update(storeKeyOf(id), text, this.#lifetime));
    const written = stored.isNote ? this.#inStore(id, content) : { ...stored, content, isOutdated: false };
    return andThen(updated, (isLive) => (isLive ? written : undefined));
  }

  #read(id: string): MaybePromise<SessionContent | undefined> {
    const reading = this.#ask((store) => store.read(storeKeyOf(id)));
    return andThen(reading, (text) => (text === undefined ? undefined : decodeContent(text)));
  }

  #delete(id: string): MaybePromise<void> {
    return this.#ask((store) => store.delete(storeKeyOf(id)));
  }

  #ask<T>(call: (store: SessionStore) => MaybePromise<T>): MaybePromise<T> {
    return callStore(() => call(this.#store), this.#timeout);
  }
}
