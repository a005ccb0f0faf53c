import { describeValue, type MaybePromise } from "@millrace/support";
import { defaults, macPrefix, type SealOptions, seal, unseal } from "iron-webcrypto";
import { LRUCache } from "lru-cache";
import { LARGEST_COOKIE } from "../cookies/header.js";
import { CookieOverflowError } from "../errors.js";
import type { Keyring } from "../keyring.js";
import { decodeContent, describeLargestKeys, encodeContent, type SessionContent } from "./content.js";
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

/** Keys are named after their secret, not their place in the list, which changes with each rotation. */
function sealKeys(keyring: Keyring, cookieName: string): SealKey[] {
  return keyring.keysFor("session key name", cookieName).map((name, index) => ({
    id: name.toString("hex").slice(0, KEY_ID_LENGTH),
    encryption: keyring.keysFor("session encryption", cookieName)[index]!,
    integrity: keyring.keysFor("session integrity", cookieName)[index]!,
  }));
}

const expiryOf = (fields: string[]): number => Number(fields[SEAL_FIELDS.expiry]);

/** Keeps the whole session in its cookie, sealed by iron-webcrypto. */
export class CookieStorage implements SessionStorage {
  readonly isServerSide = false;
  readonly #cookieName: string;
  readonly #keys: SealKey[];
  readonly #options: SealOptions;
  // Unsealing costs several times a whole request, so each cookie is unsealed at most once while it is in use.
  readonly #remembered = new LRUCache<string, StoredSession>({
    maxSize: REMEMBERED_BYTES,
    sizeCalculation: (_, cookieValue) => 2 * cookieValue.length + ENTRY_OVERHEAD,
  });

  constructor(keyring: Keyring, cookieName: string, lifetime: number) {
    this.#cookieName = cookieName;
    this.#keys = sealKeys(keyring, cookieName);
    this.#options = { ...defaults, ttl: lifetime, timestampSkewSec: 0, encode: String, decode: String };
  }

  load(cookieValue: string): MaybePromise<StoredSession | undefined> {
    const known = this.#remembered.get(cookieValue);
    if (known) return known.expiresAt! > Date.now() ? known : undefined;
    if (cookieValue.length > LARGEST_COOKIE || !cookieValue.startsWith(macPrefix)) return undefined;
    const fields = cookieValue.split("*");
    const key = this.#keys.find(({ id }) => id === fields[SEAL_FIELDS.keyId]);
    const isWorthOpening = key && fields.length === SEAL_FIELDS.count && expiryOf(fields) > Date.now();
    return isWorthOpening ? this.#unseal(cookieValue, key) : undefined;
  }

  async create(content: SessionContent): Promise<StoredSession> {
    const cookieValue = await seal(encodeContent(content), this.#keys[0]!, this.#options);
    const size = this.#cookieName.length + cookieValue.length;
    if (size <= LARGEST_COOKIE) return this.#remember(cookieValue, content, false);
    throw new CookieOverflowError(
      `The session cookie ${describeValue(this.#cookieName)} would be ${size} bytes, and browsers keep only ` +
        `${LARGEST_COOKIE}. Its largest keys are: ${describeLargestKeys(content)}. ` +
        "Store less, such as an id in place of a record, or give the session a server-side store.",
    );
  }

  update(_stored: StoredSession, content: SessionContent): Promise<StoredSession> {
    return this.create(content);
  }

  renew(stored: StoredSession): Promise<StoredSession> {
    return this.create(stored.content);
  }

  destroy(stored: StoredSession): void {
    this.#remembered.delete(stored.cookieValue);
  }

  async #unseal(cookieValue: string, key: SealKey): Promise<StoredSession | undefined> {
    const text = await unseal(cookieValue, { [key.id]: key }, this.#options).catch(() => undefined);
    const content = typeof text === "string" ? decodeContent(text) : undefined;
    return content && this.#remember(cookieValue, content, key !== this.#keys[0]);
  }

  #remember(text: string, content: SessionContent, isOutdated: boolean): StoredSession {
    // A copy, because a slice of the Cookie header would keep all of that header alive.
    const cookieValue = Buffer.from(text, "latin1").toString("latin1");
    const stored = { content, cookieValue, expiresAt: expiryOf(cookieValue.split("*")), isOutdated };
    this.#remembered.set(cookieValue, stored);
    return stored;
  }
}
