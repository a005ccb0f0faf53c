export type { CookieDefaults, CookieOptions, CookieScope } from "./cookies/attributes.js";
export type { Cookies, ProtectedCookies } from "./cookies/jar.js";
export {
  CookieOverflowError,
  InvalidAuthenticityTokenError,
  InvalidCrossOriginRequestError,
  SessionOverflowError,
  SessionUnavailableError,
} from "./errors.js";
export type { ForgeryProtectionOptions } from "./forgery/settings.js";
export {
  type GenerateOptions,
  InvalidSignatureError,
  type MessageVerifier,
  type VerifyOptions,
} from "./message-verifier.js";
export type { Flash, FlashData, FlashNow } from "./session/flash.js";
export type { Session, SessionData } from "./session/session.js";
export type { SessionOptions } from "./settings.js";
export type { StorableValue } from "./storable.js";
export { type MemorySessionStoreOptions, memorySessionStore } from "./stores/memory-store.js";
export type { SessionStore } from "./stores/store.js";
