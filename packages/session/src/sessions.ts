import type { Response } from "@millrace/http";
import type { CookieDefaults } from "./cookies/attributes.js";
import { encryption, signing } from "./cookies/protection.js";
import { type ForgeryProtectionOptions, forgerySettings } from "./forgery/settings.js";
import { Keyring } from "./keyring.js";
import { createVerifier, type MessageVerifier } from "./message-verifier.js";
import { resolveSecrets, type SecretSources } from "./secrets.js";
import { SessionState, type SessionStateSettings } from "./session-state.js";
import { cookieDefaults, type SessionOptions, sessionSettings } from "./settings.js";
import type { SessionStore } from "./stores/store.js";

/** The settings of sessions, cookies and forgery protection. */
export interface SessionsOptions extends SecretSources {
  /** Where sessions are kept, for how long, and under which cookie. */
  session?: SessionOptions | undefined;
  /** `sameSite` and `secure` for every cookie. */
  cookies?: CookieDefaults | undefined;
  /** Other sites to trust, and how tokens are made and sent. */
  forgeryProtection?: ForgeryProtectionOptions | undefined;
  /** Told of a change that could not be kept, when the request can go on without it. */
  warn?: ((message: string) => void) | undefined;
}

/** One app's secrets and settings for cookies, sessions and forgery protection. */
export class Sessions {
  readonly #settings: SessionStateSettings;
  readonly #store: SessionStore | undefined;

  constructor(options: SessionsOptions) {
    const keyring = new Keyring(resolveSecrets(options));
    this.#settings = {
      keyring,
      session: sessionSettings(keyring, options.session),
      cookies: cookieDefaults(options.cookies),
      forgery: forgerySettings(options.forgeryProtection),
      warn: options.warn ?? ((message): void => process.emitWarning(message)),
    };
    this.#store = options.session?.store;
  }

  get forgeryParam(): string {
    return this.#settings.forgery.param;
  }

  stateFor(response: Response): SessionState {
    return new SessionState(response, this.#settings);
  }

  /** Signed tokens, which their holder can read. */
  verifier(name: string): MessageVerifier {
    return createVerifier(this.#settings.keyring, name, signing);
  }

  /** Encrypted tokens, for a value that their holder must not learn. */
  encryptor(name: string): MessageVerifier {
    return createVerifier(this.#settings.keyring, `${name}:encrypted`, encryption);
  }

  async close(): Promise<void> {
    await this.#store?.close?.();
  }
}
