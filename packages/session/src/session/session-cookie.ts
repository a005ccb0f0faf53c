import type { Response } from "@millrace/http";
import { attributesFor, type CookieDefaults } from "../cookies/attributes.js";
import { deleteCookieLine, setCookieLine } from "../cookies/header.js";
import type { SessionSettings } from "../settings.js";

/** Sets the cookie, or deletes it if `value` is `null`, in place of any that a reopened response already has. */
export function writeSessionCookie(
  { request, headers }: Response,
  value: string | null,
  { session, cookies }: { session: SessionSettings; cookies: CookieDefaults },
): void {
  const name = session.cookieName;
  const attributes = attributesFor(name, session.cookieOptions, cookies, request);
  const line = value === null ? deleteCookieLine(name, attributes) : setCookieLine(name, value, attributes);
  const others = headers.getAll("set-cookie").filter((each) => !each.startsWith(`${name}=`));
  headers.set("set-cookie", [...others, line]);
}
