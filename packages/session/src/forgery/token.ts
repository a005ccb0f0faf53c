import { createHmac, timingSafeEqual } from "node:crypto";
import { fewRandomBytes } from "../random.js";

const TOKEN_BYTES = 32;
const MASKED_TOKEN = /^[\w-]{86}$/;
/** A path that parsing as a URL would leave as it is. */
const PLAIN_PATH = /^\/[\w-][\w/-]*$/;

/** The scope of a token that any form may use. No form's scope can equal it, since those hold a "#". */
export const ANY_FORM = "any form";

export function newForgerySecret(): string {
  return fewRandomBytes(TOKEN_BYTES).toString("base64url");
}

/** The scope of a token for one form. `action` may be a URL, or a path relative to `currentPath`. */
export function formScope(action: string, method: string, currentPath: string): string {
  if (PLAIN_PATH.test(action)) return requestScope(action, method);
  const base = `http://host${currentPath}`;
  return requestScope(URL.canParse(action, base) ? new URL(action, base).pathname : action, method);
}

export function requestScope(path: string, method: string): string {
  return `${path.endsWith("/") ? path.slice(0, -1) : path}#${method.toLowerCase()}`;
}

export function bareToken(secret: string, scope: string): Buffer {
  return createHmac("sha256", secret).update(scope).digest();
}

/** A random pad, then the token XOR that pad. Fresh text each time gives nothing away under compression (BREACH). */
export function mask(token: Buffer): string {
  const masked = fewRandomBytes(2 * TOKEN_BYTES);
  for (let index = 0; index < TOKEN_BYTES; index++) masked[TOKEN_BYTES + index] = masked[index]! ^ token[index]!;
  return masked.toString("base64url");
}

export function isMaskedToken(submitted: unknown): submitted is string {
  return typeof submitted === "string" && MASKED_TOKEN.test(submitted);
}

export function isMaskOf(submitted: string, token: Buffer): boolean {
  const masked = Buffer.from(submitted, "base64url");
  const unmasked = masked.subarray(TOKEN_BYTES).map((byte, index) => byte ^ masked[index]!);
  return timingSafeEqual(unmasked, token);
}
