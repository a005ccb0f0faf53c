import { hkdfSync } from "node:crypto";
import { LRUCache } from "lru-cache";

export type KeyPurpose =
  | "signed cookie"
  | "encrypted cookie"
  | "session id"
  | "session encryption"
  | "session integrity"
  | "session key name"
  | "session note"
  | "token";

/** One key for each of the app's secrets, newest first. */
export type Keys = readonly [Buffer, ...Buffer[]];

const KEY_BYTES = 32;
const REMEMBERED_NAMES = 500;

/** Derives separate keys for each purpose and cookie name, so that a value is useless anywhere else. */
export class Keyring {
  readonly #secrets: readonly string[];
  readonly #derived = new LRUCache<string, Keys>({ max: REMEMBERED_NAMES });

  constructor(secrets: readonly string[]) {
    this.#secrets = secrets;
  }

  keysFor(purpose: KeyPurpose, cookieName: string): Keys {
    const label = `${purpose}:${cookieName}`;
    let keys = this.#derived.get(label);
    if (!keys) {
      const derive = (secret: string): Buffer => Buffer.from(hkdfSync("sha256", secret, "millrace", label, KEY_BYTES));
      keys = [derive(this.#secrets[0]!), ...this.#secrets.slice(1).map(derive)];
      this.#derived.set(label, keys);
    }
    return keys;
  }
}
