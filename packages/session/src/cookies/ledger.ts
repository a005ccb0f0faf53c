import type { Request } from "@millrace/http";
import {
  attributesFor,
  type CookieAttributes,
  type CookieDefaults,
  type CookieOptions,
  type CookieScope,
} from "./attributes.js";
import { decodeValue, deleteCookieLine, encodeValue, setCookieLine, splitCookies, valuesNamed } from "./header.js";

/** A browser keeps one cookie for each name, domain and path. */
const identityOf = (name: string, { domain = "", path }: CookieAttributes): string => `${name};${domain};${path}`;

const isUnder = (path: string, scope: string): boolean => `${path}/`.startsWith(scope.replace(/\/?$/, "/"));

/** One request's cookies as text: those that came, with the changes that the response will carry. */
export class CookieLedger {
  readonly #request: Request;
  readonly #defaults: CookieDefaults;
  #values: Record<string, string | undefined>;
  readonly #unsent = new Map<string, string>();

  constructor(request: Request, defaults: CookieDefaults) {
    this.#defaults = defaults;
    this.#request = request;
    this.#values = splitCookies(request.headers.cookie);
  }

  names(): string[] {
    return Object.keys(this.#values);
  }

  read(name: string): string | undefined {
    const encoded = this.#values[name];
    return encoded === undefined ? undefined : decodeValue(encoded);
  }

  /** As `read`, followed by any other values that the request has under the name. */
  readAll(name: string): string[] {
    const encoded = this.#values[name];
    if (encoded === undefined) return [];
    const sent = valuesNamed(this.#request.headers.cookie, name);
    return (sent[0] === encoded || encoded === "" ? sent : [encoded]).map(decodeValue);
  }

  write(name: string, value: string, options: CookieOptions): void {
    const encoded = encodeValue(name, value);
    const attributes = attributesFor(name, options, this.#defaults, this.#request);
    this.#unsent.set(identityOf(name, attributes), setCookieLine(name, encoded, attributes));
    this.#values[name] = encoded;
  }

  remove(name: string, scope: CookieScope): void {
    // The request tells whether the browser has the cookie only if the cookie's path covers it.
    const isKnownAbsent = !(name in this.#values) && isUnder(this.#request.path, scope.path ?? "/");
    if (isKnownAbsent && !this.#hasUnsent(name)) return;
    const attributes = attributesFor(name, scope, this.#defaults, this.#request);
    this.#unsent.set(identityOf(name, attributes), deleteCookieLine(name, attributes));
    delete this.#values[name];
  }

  /** Hands over the Set-Cookie lines, once. */
  takeLines(): string[] {
    const lines = [...this.#unsent.values()];
    this.#unsent.clear();
    return lines;
  }

  /** Hides the request's cookies. */
  forget(): void {
    this.#values = splitCookies(undefined);
  }

  #hasUnsent(name: string): boolean {
    return [...this.#unsent.keys()].some((identity) => identity.startsWith(`${name};`));
  }
}
