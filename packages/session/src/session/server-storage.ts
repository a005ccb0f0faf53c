import { hash, randomBytes } from "node:crypto";
import { andThen, isThenable, type MaybePromise, toError } from "@millrace/support";
import { openWithAny, signing } from "../cookies/protection.js";
import { SessionOverflowError, SessionUnavailableError } from "../errors.js";
import type { Keys } from "../keyring.js";
import type { SessionStore } from "../stores/store.js";
import { decodeContent, describeLargestKeys, encodeContent, replayChanges, type SessionContent } from "./content.js";
import type { SessionStorage, StoredSession } from "./storage.js";

const ID_BYTES = 24;
const LARGEST_SESSION = 1024 * 1024;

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

/** Keeps sessions in a `SessionStore`. The cookie holds a signed, random id. */
export class ServerStorage implements SessionStorage {
  readonly isServerSide = true;
  readonly #store: SessionStore;
  readonly #keys: Keys;
  readonly #lifetime: number;
  readonly #timeout: number;

  constructor(store: SessionStore, keys: Keys, times: { lifetime: number; timeout: number }) {
    this.#store = store;
    this.#keys = keys;
    this.#lifetime = times.lifetime;
    this.#timeout = times.timeout;
  }

  load(cookieValue: string): MaybePromise<StoredSession | undefined> {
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
    const text = encodeWithinLimit(content);
    const id = randomBytes(ID_BYTES).toString("hex");
    const storeKey = storeKeyOf(id);
    const stored = { content, cookieValue: signing.protect(id, this.#keys[0]), storeKey, isOutdated: false };
    const created = this.#ask((store) => store.create(storeKey, text, this.#lifetime));
    return andThen(created, () => stored);
  }

  /** Reads again first, so that a slow request does not undo what a faster one changed. */
  update(stored: StoredSession, content: SessionContent): MaybePromise<StoredSession | undefined> {
    const storeKey = stored.storeKey!;
    return andThen(this.#read(storeKey), (latest) => {
      if (!latest) return undefined;
      const text = encodeWithinLimit(replayChanges(stored.content, content, latest));
      const updated = this.#ask((store) => store.update(storeKey, text, this.#lifetime));
      return andThen(updated, (isLive) => (isLive ? { ...stored, content, isOutdated: false } : undefined));
    });
  }

  renew(stored: StoredSession): MaybePromise<StoredSession | undefined> {
    const touched = this.#ask((store) => store.touch(stored.storeKey!, this.#lifetime));
    return andThen(touched, (isLive) => (isLive ? { ...stored, isOutdated: false } : undefined));
  }

  destroy(stored: StoredSession): MaybePromise<void> {
    return this.#ask((store) => store.delete(stored.storeKey!));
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
