import {
  ArgumentError,
  assertKnownOptions,
  type Duration,
  describeValue,
  MillraceError,
  toMilliseconds,
} from "@millrace/support";
import { openWithAny, type Protection } from "./cookies/protection.js";
import type { Keyring, Keys } from "./keyring.js";
import { deserialize, type StorableValue, serialize } from "./storable.js";

/** A token is damaged, has expired, or was made for something else. Left unrescued, it answers 404. */
export class InvalidSignatureError extends MillraceError {
  /** The status of the error page. */
  override readonly status: number = 404;
}

/** What a token is checked against. */
export interface VerifyOptions {
  /** What the token is for. It opens only with the purpose that it was made with. */
  purpose?: string | undefined;
}

/** What a token is made with. */
export interface GenerateOptions extends VerifyOptions {
  /** How long the token works. By default it never expires. */
  expiresIn?: Duration | undefined;
  /** The moment at which it stops working, in place of `expiresIn`. */
  expiresAt?: Date | undefined;
}

/**
 * Makes tokens that nobody can forge or change, and that fit in a URL as they are. Whoever holds one can read its value.
 *
 * @example
 * const invitations = app.messageVerifier("invitations");
 * const token = invitations.generate({ teamId: 7 }, { expiresIn: "2d" });
 * invitations.verified(token); // { teamId: 7 }
 */
export interface MessageVerifier {
  /** A token that holds `value`. */
  generate(value: StorableValue, options?: GenerateOptions): string;
  /** The token's value, or `undefined` for anything but a good token. */
  verified(token: unknown, options?: VerifyOptions): StorableValue | undefined;
  /** The token's value. Throws `InvalidSignatureError` for anything but a good token. */
  verify(token: unknown, options?: VerifyOptions): StorableValue;
}

const LONGEST_TOKEN = 8192;
const VERIFY_OPTIONS: ReadonlySet<string> = new Set(["purpose"]);
const GENERATE_OPTIONS: ReadonlySet<string> = new Set(["purpose", "expiresIn", "expiresAt"]);

function expiryOf({ expiresIn, expiresAt }: GenerateOptions): number | undefined {
  if (expiresAt === undefined)
    return expiresIn === undefined ? undefined : Date.now() + toMilliseconds(expiresIn, "expiresIn");
  if (expiresIn !== undefined) throw new ArgumentError("A token takes expiresIn or expiresAt, not both.");
  if (expiresAt instanceof Date && !Number.isNaN(expiresAt.getTime())) return expiresAt.getTime();
  throw new ArgumentError(`expiresAt must be a valid Date, not ${describeValue(expiresAt)}.`);
}

/** A token is a protected cookie's value with `~` for `.`, which a route would take for the start of a format. */
export function createVerifier(keyring: Keyring, name: string, protection: Protection): MessageVerifier {
  if (typeof name !== "string" || name === "") {
    throw new ArgumentError(`messageVerifier needs a name such as "invitations", not ${describeValue(name)}.`);
  }
  const keysFor = (purpose: unknown = ""): Keys => {
    if (typeof purpose === "string") return keyring.keysFor("token", JSON.stringify([name, purpose]));
    throw new ArgumentError(`purpose must be a string, not ${describeValue(purpose)}.`);
  };
  const verified = (token: unknown, options: VerifyOptions = {}): StorableValue | undefined => {
    assertKnownOptions(options, VERIFY_OPTIONS, "verify");
    const keys = keysFor(options.purpose);
    if (typeof token !== "string" || token.length > LONGEST_TOKEN || token.includes(".")) return undefined;
    const opened = openWithAny(protection, token.replaceAll("~", "."), keys);
    return opened && deserialize(opened.text);
  };
  return {
    generate(value, options = {}) {
      assertKnownOptions(options, GENERATE_OPTIONS, "generate");
      const token = protection.protect(serialize(value, "token", name), keysFor(options.purpose)[0], expiryOf(options));
      if (token.length <= LONGEST_TOKEN) return token.replaceAll(".", "~");
      throw new ArgumentError(
        `A token may have ${LONGEST_TOKEN} characters, and this would have ${token.length}. Put an id in it.`,
      );
    },
    verified,
    verify(token, options) {
      const value = verified(token, options);
      if (value === undefined) throw new InvalidSignatureError(`The "${name}" token is not valid, or has expired.`);
      return value;
    },
  };
}
