import { ArgumentError, describeValue } from "@millrace/support";
import type { Guard } from "../guard.js";
import type { KeyPurpose, Keyring } from "../keyring.js";
import { deserialize, type StorableValue, serialize } from "../storable.js";
import { type CookieOptions, type CookieScope, checkCookie, expiryOf } from "./attributes.js";
import type { CookieLedger } from "./ledger.js";
import { encryption, openWithAny, type Protection, signing } from "./protection.js";

export interface JarContext {
  readonly ledger: CookieLedger;
  readonly keyring: Keyring;
  readonly guard: Guard;
}

const PERMANENT: CookieOptions = { expires: "20y" };

type ProtectedKind = Extract<KeyPurpose, `${string} cookie`>;

const PROTECTIONS: Record<ProtectedKind, Protection> = { "signed cookie": signing, "encrypted cookie": encryption };

/** `defaults` under the options that were really given. */
function withDefaults(name: string, options: CookieOptions, defaults: CookieOptions): CookieOptions {
  checkCookie(name, options);
  return { ...options, expires: options.expires ?? defaults.expires };
}

function deleteCookie({ ledger, guard }: JarContext, name: string, scope: CookieScope): void {
  checkCookie(name, scope);
  guard.allowChange("cookie", name);
  ledger.remove(name, scope);
}

/**
 * Plain cookies, which the visitor can read and change.
 *
 * @example
 * this.cookies.set("theme", "dark", { expires: "1y" });
 * this.cookies.signed.get("deviceId");
 */
export class Cookies {
  readonly #context: JarContext;
  readonly #defaults: CookieOptions;

  /** @internal */
  constructor(context: JarContext, defaults: CookieOptions = {}) {
    this.#context = context;
    this.#defaults = defaults;
  }

  /** Cookies that the visitor can read but not change. */
  get signed(): ProtectedCookies {
    return new ProtectedCookies(this.#context, "signed cookie", this.#defaults);
  }

  /** Cookies that the visitor can neither read nor change. */
  get encrypted(): ProtectedCookies {
    return new ProtectedCookies(this.#context, "encrypted cookie", this.#defaults);
  }

  /** Sets cookies that expire in 20 years. */
  get permanent(): Cookies {
    return new Cookies(this.#context, PERMANENT);
  }

  /** The cookie's text, with any change that this request has made. */
  get(name: string): string | undefined {
    this.#context.guard.noteRead("cookie", name);
    return this.#context.ledger.read(name);
  }

  /** Whether there is such a cookie. */
  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** The names of the cookies. */
  keys(): string[] {
    this.#context.guard.noteRead("cookie");
    return this.#context.ledger.names();
  }

  /** Every cookie's text, by its name. */
  toObject(): Record<string, string> {
    return Object.fromEntries(this.keys().map((name) => [name, this.#context.ledger.read(name)!]));
  }

  /** Sends a cookie with the response. Its name and value may have 4096 bytes. */
  set(name: string, value: string | number | boolean, options: CookieOptions = {}): void {
    const { ledger, guard } = this.#context;
    const complete = withDefaults(name, options, this.#defaults);
    if (typeof value !== "string" && typeof value !== "number" && typeof value !== "boolean") {
      throw new ArgumentError(
        `The plain cookie ${describeValue(name)} holds text, not ${describeValue(value)}. Options are the third ` +
          "argument of cookies.set; cookies.signed and cookies.encrypted hold objects; cookies.delete removes a cookie.",
      );
    }
    guard.allowChange("cookie", name);
    const text = String(value);
    const isNews = text !== ledger.read(name) || Object.values(complete).some((option) => option !== undefined);
    if (isNews) ledger.write(name, text, complete);
  }

  /** Give the `path` and `domain` that the cookie was set with. */
  delete(name: string, scope: CookieScope = {}): void {
    deleteCookie(this.#context, name, scope);
  }
}

/** Signed or encrypted cookies. One that was changed, renamed or has expired reads as `undefined`. */
export class ProtectedCookies {
  readonly #context: JarContext;
  readonly #kind: ProtectedKind;
  readonly #defaults: CookieOptions;

  /** @internal */
  constructor(context: JarContext, kind: ProtectedKind, defaults: CookieOptions) {
    this.#context = context;
    this.#kind = kind;
    this.#defaults = defaults;
  }

  /** Sets cookies that expire in 20 years. */
  get permanent(): ProtectedCookies {
    return new ProtectedCookies(this.#context, this.#kind, PERMANENT);
  }

  /** The value, if the cookie is there and is as the app set it. */
  get(name: string): StorableValue | undefined {
    const { ledger, keyring, guard } = this.#context;
    guard.noteRead("cookie", name);
    for (const value of ledger.readAll(name)) {
      const opened = openWithAny(PROTECTIONS[this.#kind], value, keyring.keysFor(this.#kind, name));
      if (opened) return deserialize(opened.text);
    }
    return undefined;
  }

  /** Whether `get` would give a value. */
  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** `value` must be a `StorableValue`. */
  set(name: string, value: unknown, options: CookieOptions = {}): void {
    const { ledger, keyring, guard } = this.#context;
    const expires = expiryOf(name, withDefaults(name, options, this.#defaults));
    const json = serialize(value, `${this.#kind} jar`, name);
    guard.allowChange("cookie", name);
    const [key] = keyring.keysFor(this.#kind, name);
    ledger.write(name, PROTECTIONS[this.#kind].protect(json, key, expires?.getTime()), { ...options, expires });
  }

  /** Give the `path` and `domain` that the cookie was set with. */
  delete(name: string, scope: CookieScope = {}): void {
    deleteCookie(this.#context, name, scope);
  }
}
