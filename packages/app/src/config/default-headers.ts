import { isPlainObject } from "@millrace/support";
import { assertSetting } from "./checks.js";

const SECURITY_HEADERS: Readonly<Record<string, string>> = {
  "x-frame-options": "SAMEORIGIN",
  "x-xss-protection": "0",
  "x-content-type-options": "nosniff",
  "x-permitted-cross-domain-policies": "none",
  "referrer-policy": "strict-origin-when-cross-origin",
};

export function resolveDefaultHeaders(changes: Readonly<Record<string, string | false>> = {}): Record<string, string> {
  assertSetting(isPlainObject(changes), "defaultHeaders", "an object", changes);
  const headers = new Map(Object.entries(SECURITY_HEADERS));
  for (const [name, value] of Object.entries(changes)) {
    assertSetting(/^[\w-]+$/.test(name), "A name in defaultHeaders", "letters, digits and hyphens", name);
    if (value === false) headers.delete(name.toLowerCase());
    else headers.set(name.toLowerCase(), value);
  }
  return Object.fromEntries(headers);
}
