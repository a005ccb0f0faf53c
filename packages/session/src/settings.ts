import {
  ArgumentError,
  assertKnownOptions,
  type Duration,
  describeValue,
  isPlainObject,
  toMilliseconds,
} from "@millrace/support";
import {
  type CookieDefaults,
  type CookieOptions,
  type CookieScope,
  checkCookie,
  SCOPE_OPTIONS,
} from "./cookies/attributes.js";
import type { Keyring } from "./keyring.js";
import { CookieStorage } from "./session/cookie-storage.js";
import { ServerStorage } from "./session/server-storage.js";
import type { SessionStorage } from "./session/storage.js";
import { type SessionStore, STORE_METHODS } from "./stores/store.js";

/** The `session` setting of `createApp`. */
export interface SessionOptions extends CookieScope {
  /** The cookie's name. Default `"_session"`. */
  key?: string | undefined;
  /** Keeps sessions on the server. By default a session is sealed in its cookie. */
  store?: SessionStore | undefined;
  /** How long a session lasts after its last change. Without it: until the browser closes, and at most 30 days. */
  expireAfter?: Duration | undefined;
  /** Whether a visit restarts that time, even if it changes nothing. Default false. */
  rolling?: boolean | undefined;
  /** How long to wait for `store`. Default `"2s"`. */
  timeout?: Duration | undefined;
  /** Default true. */
  httpOnly?: boolean | undefined;
}

export interface SessionSettings {
  readonly cookieName: string;
  readonly cookieOptions: CookieOptions;
  readonly storage: SessionStorage;
  readonly lifetime: number;
  readonly isRolling: boolean;
}

const SESSION_OPTIONS: ReadonlySet<string> = new Set([
  ...["key", "store", "expireAfter", "rolling", "timeout", "httpOnly"],
  ...SCOPE_OPTIONS,
]);
const COOKIE_DEFAULTS: ReadonlySet<string> = new Set(["sameSite", "secure"]);
const DEFAULT_LIFETIME: Duration = "30d";
const LONGEST_LIFETIME: Duration = "100y";
const LONGEST_TIMEOUT: Duration = "1h";

function checkOptions(options: object, known: ReadonlySet<string>, owner: string): void {
  if (!isPlainObject(options)) throw new ArgumentError(`${owner} must be an object, not ${describeValue(options)}.`);
  assertKnownOptions(options, known, owner);
}

function durationUpTo(longest: Duration, duration: Duration, option: string): number {
  const milliseconds = toMilliseconds(duration, option);
  if (milliseconds > 0 && milliseconds <= toMilliseconds(longest, option)) return milliseconds;
  throw new ArgumentError(`${option} must be more than zero and at most ${longest}, not ${describeValue(duration)}.`);
}

function checkStore(store: SessionStore): void {
  const missing = STORE_METHODS.filter((method) => typeof store?.[method] !== "function");
  if (missing.length === 0) return;
  throw new ArgumentError(
    `session.store is ${describeValue(store)}, which lacks the methods ${missing.join(", ")}. ` +
      "Use memorySessionStore() or redisSessionStore(), or leave it out to keep sessions in their cookies.",
  );
}

export function sessionSettings(keyring: Keyring, options: SessionOptions = {}): SessionSettings {
  checkOptions(options, SESSION_OPTIONS, "session");
  const { key = "_session", store, expireAfter, rolling = false, timeout = "2s", httpOnly = true, ...scope } = options;
  const lifetime = durationUpTo(LONGEST_LIFETIME, expireAfter ?? DEFAULT_LIFETIME, "session.expireAfter");
  const times = { lifetime, timeout: durationUpTo(LONGEST_TIMEOUT, timeout, "session.timeout") };
  const cookieOptions = { ...scope, httpOnly, expires: expireAfter };
  checkCookie(key, cookieOptions);
  if (store !== undefined) checkStore(store);
  const storage = store ? new ServerStorage(store, keyring, key, times) : new CookieStorage(keyring, key, lifetime);
  return { cookieName: key, cookieOptions, storage, lifetime, isRolling: rolling };
}

export function cookieDefaults(options: CookieDefaults = {}): CookieDefaults {
  checkOptions(options, COOKIE_DEFAULTS, "cookies");
  checkCookie("*", options);
  return options;
}
