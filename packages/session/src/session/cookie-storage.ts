import { andThen, describeValue, type MaybePromise } from "@millrace/support";
import { defaults, macPrefix, type SealOptions, seal, unseal } from "iron-webcrypto";
import { LRUCache } from "lru-cache";
import { LARGEST_COOKIE } from "../cookies/header.js";
import { CookieOverflowError } from "../errors.js";
import type { Keyring, Keys } from "../keyring.js";
import {
  decodeContent,
  describeLargestKeys,
  EMPTY_CONTENT,
  encodeContent,
  isSameContent,
  NO_ENTRIES,
  type SessionContent,
} from "./content.js";
import { NOTE_MARK, readNote, writeNote } from "./notes.js";
import type { SessionStorage, StoredSession } from "./storage.js";

interface SealKey {
  id: string;
  encryption: Uint8Array;
  integrity: Uint8Array;
}

const REMEMBERED_BYTES = 16 * 1024 * 1024;
const ENTRY_OVERHEAD = 600;
const KEY_ID_LENGTH = 8;
const SEAL_FIELDS = { keyId: 1, expiry: 5, count: 8 };
/** A seal that has used less of its life than this is kept when only the flash changes. */
const YOUNG_SEAL = 0.01;

/** Keys are named after their secret, not their place in the list, which changes with each rotation. */
function sealKeys(keyring: Keyring, cookieName: string): SealKey[] {
  return keyring.keysFor("session key name", cookieName).map((name, index) => ({
    id: name.toString("hex").slice(0, KEY_ID_LENGTH),
    encryption: keyring.keysFor("session encryption", cookieName)[index]!,
    integrity: keyring.keysFor("session integrity", cookieName)[index]!,
  }));
}

const expiryOf = (fields: string[]): number => Number(fields[SEAL_FIELDS.expiry]);
const proofOf = (seal: string): string => seal.slice(seal.lastIndexOf("*") + 1);

/** A copy, because a slice of the Cookie header would keep all of that header alive. */
const detached = (text: string): string => Buffer.from(text, "latin1").toString("latin1");

/**
 * Keeps the whole session in its cookie. The app's data is sealed by iron-webcrypto. A seal costs more than the rest
 * of a request, so a flash follows it as a note, and a session without data is a note alone.
 */
export class CookieStorage implements SessionStorage {
  readonly isServerSide = false;
  readonly #cookieName: string;
  readonly #keys: SealKey[];
  readonly #noteKeys: Keys;
  readonly #options: SealOptions;
  // Unsealing costs several times a whole request, so each cookie is unsealed at most once while it is in use.
  readonly #remembered = new LRUCache<string, StoredSession>({
    maxSize: REMEMBERED_BYTES,
    sizeCalculation: (_, cookieValue) => 2 * cookieValue.length + ENTRY_OVERHEAD,
  });

  constructor(keyring: Keyring, cookieName: string, lifetime: number) {
    this.#cookieName = cookieName;
    this.#keys = sealKeys(keyring, cookieName);
    this.#noteKeys = keyring.keysFor("session note", cookieName);
    this.#options = { ...defaults, ttl: lifetime, timestampSkewSec: 0, encode: String, decode: String };
  }

  load(cookieValue: string): MaybePromise<StoredSession | undefined> {
    const known = this.#remembered.get(cookieValue);
    if (known) return known.expiresAt! > Date.now() ? known : undefined;
    if (cookieValue.length > LARGEST_COOKIE) return undefined;
    return cookieValue.includes(NOTE_MARK) ? this.#loadWithNote(cookieValue) : this.#loadSeal(cookieValue);
  }

  create(content: SessionContent): MaybePromise<StoredSession> {
    if (content.data.size === 0) return this.#noteAlone(content) ?? this.#sealWithinLimit(content);
    if (content.flash.size === 0) return this.#sealWithinLimit(content);
    return this.#seal({ ...content, flash: NO_ENTRIES }).then((sealed) => this.#addFlash(sealed, content));
  }

  update(stored: StoredSession, content: SessionContent): MaybePromise<StoredSession> {
    const sealed = stored.sealed ?? stored;
    const isYoung = sealed.expiresAt! - Date.now() > this.#options.ttl * (1 - YOUNG_SEAL);
    const canKeepSeal =
      content.data.size > 0 &&
      isYoung &&
      !stored.isOutdated &&
      isSameContent(sealed.content, { ...content, flash: NO_ENTRIES });
    if (!canKeepSeal) return this.create(content);
    return content.flash.size === 0 ? sealed : this.#addFlash(sealed, content);
  }

  renew(stored: StoredSession): MaybePromise<StoredSession> {
    return this.create(stored.content);
  }

  destroy(stored: StoredSession): void {
    this.#remembered.delete(stored.cookieValue);
  }

  #loadSeal(cookieValue: string): Promise<StoredSession | undefined> | undefined {
    if (!cookieValue.startsWith(macPrefix)) return undefined;
    const fields = cookieValue.split("*");
    const key = this.#keys.find(({ id }) => id === fields[SEAL_FIELDS.keyId]);
    const isWorthOpening = key && fields.length === SEAL_FIELDS.count && expiryOf(fields) > Date.now();
    return isWorthOpening ? this.#unseal(detached(cookieValue), key, expiryOf(fields)) : undefined;
  }

  #loadWithNote(text: string): MaybePromise<StoredSession | undefined> {
    const cookieValue = detached(text);
    const seal = cookieValue.slice(0, cookieValue.indexOf(NOTE_MARK));
    const note = readNote(cookieValue.slice(seal.length), this.#noteKeys);
    if (note?.owner !== proofOf(seal)) return undefined;
    const { content, expiresAt, isOutdated } = note;
    if (seal === "") return this.#remember({ content, cookieValue, expiresAt, isOutdated });
    return andThen(this.load(seal), (sealed) => sealed && this.#join(sealed, content, cookieValue));
  }

  async #unseal(cookieValue: string, key: SealKey, expiresAt: number): Promise<StoredSession | undefined> {
    const text = await unseal(cookieValue, { [key.id]: key }, this.#options).catch(() => undefined);
    const content = typeof text === "string" ? decodeContent(text) : undefined;
    return content && this.#remember({ content, cookieValue, expiresAt, isOutdated: key !== this.#keys[0] });
  }

  async #seal(content: SessionContent): Promise<StoredSession> {
    const cookieValue = await seal(encodeContent(content), this.#keys[0]!, this.#options);
    return this.#remember({ content, cookieValue, expiresAt: expiryOf(cookieValue.split("*")), isOutdated: false });
  }

  async #sealWithinLimit(content: SessionContent): Promise<StoredSession> {
    const sealed = await this.#seal(content);
    if (this.#fits(sealed.cookieValue)) return sealed;
    throw new CookieOverflowError(
      `The session cookie ${describeValue(this.#cookieName)} would be ` +
        `${this.#cookieName.length + sealed.cookieValue.length} bytes, and browsers keep only ` +
        `${LARGEST_COOKIE}. Its largest keys are: ${describeLargestKeys(content)}. ` +
        "Store less, such as an id in place of a record, or give the session a server-side store.",
    );
  }

  #noteAlone(content: SessionContent): StoredSession | undefined {
    const expiresAt = Date.now() + this.#options.ttl;
    const cookieValue = writeNote({ owner: "", content, expiresAt }, this.#noteKeys);
    if (!this.#fits(cookieValue)) return undefined;
    const stored = { content, cookieValue, expiresAt, isOutdated: false };
    // A flash is read at once. Many who get only a token never come back, and would crowd out the seals.
    return content.flash.size > 0 ? this.#remember(stored) : stored;
  }

  /** One seal of everything is shorter than a seal and a note, so it may fit where they do not. */
  #addFlash(sealed: StoredSession, content: SessionContent): MaybePromise<StoredSession> {
    const note = {
      owner: proofOf(sealed.cookieValue),
      content: { ...EMPTY_CONTENT, flash: content.flash },
      expiresAt: sealed.expiresAt!,
    };
    const cookieValue = sealed.cookieValue + writeNote(note, this.#noteKeys);
    return this.#fits(cookieValue) ? this.#join(sealed, content, cookieValue) : this.#sealWithinLimit(content);
  }

  #join(sealed: StoredSession, { flash }: SessionContent, cookieValue: string): StoredSession {
    const { content, expiresAt, isOutdated } = sealed;
    return this.#remember({ content: { ...content, flash }, cookieValue, expiresAt, isOutdated, sealed });
  }

  #fits(cookieValue: string): boolean {
    return this.#cookieName.length + cookieValue.length <= LARGEST_COOKIE;
  }

  #remember(stored: StoredSession): StoredSession {
    if (this.#fits(stored.cookieValue)) this.#remembered.set(stored.cookieValue, stored);
    return stored;
  }
}
