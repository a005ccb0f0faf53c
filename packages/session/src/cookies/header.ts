import { ArgumentError, describeValue } from "@millrace/support";
import { parseCookie, stringifySetCookie } from "cookie";
import { CookieOverflowError } from "../errors.js";
import type { CookieAttributes } from "./attributes.js";

/** What browsers keep of a cookie's name and value together. */
export const LARGEST_COOKIE = 4096;

const asItIs = (text: string): string => text;
const UNDECODED = { decode: asItIs };
const ALREADY_ENCODED = { encode: asItIs };

/** A request's cookies by name, still percent-encoded. */
export function splitCookies(header: string | undefined): Record<string, string | undefined> {
  return parseCookie(header ?? "", UNDECODED);
}

const MOST_NAMESAKES = 8;

/** Every value sent under one name, still encoded. A browser sends one for each domain and path that has set it. */
export function valuesNamed(header: string | undefined, name: string): string[] {
  const values: string[] = [];
  if (!header?.includes(name)) return values;
  for (const pair of header.split(";")) {
    const value = pair.includes(name) ? splitCookies(pair)[name] : undefined;
    if (value && values.push(value) === MOST_NAMESAKES) break;
  }
  return values;
}

/** Form encoding, as Rails uses, so that the two can share plain cookies. */
export function encodeValue(name: string, value: string): string {
  if (/\p{Surrogate}/u.test(value)) {
    throw new ArgumentError(
      `The cookie ${describeValue(name)} was given half of a surrogate pair, which no cookie can carry. ` +
        "Was the text cut in the middle of a character?",
    );
  }
  const encoded = new URLSearchParams([["", value]]).toString().slice(1);
  const size = name.length + encoded.length;
  if (size <= LARGEST_COOKIE) return encoded;
  throw new CookieOverflowError(
    `The cookie ${describeValue(name)} would be ${size} bytes, and browsers keep only ${LARGEST_COOKIE}. ` +
      "Keep the data on the server, and put its id in the cookie.",
  );
}

export function decodeValue(encoded: string): string {
  try {
    return decodeURIComponent(encoded.replaceAll("+", " "));
  } catch {
    return encoded;
  }
}

export function setCookieLine(name: string, encodedValue: string, attributes: CookieAttributes): string {
  return stringifySetCookie({ name, value: encodedValue, ...attributes }, ALREADY_ENCODED);
}

export function deleteCookieLine(name: string, attributes: CookieAttributes): string {
  return setCookieLine(name, "", { ...attributes, maxAge: 0, expires: new Date(0) });
}
