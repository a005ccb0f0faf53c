import { parseSetCookie } from "cookie";

interface StoredCookie {
  name: string;
  value: string;
  domain: string;
  includesSubdomains: boolean;
  path: string;
  isSecure: boolean;
  expiresAt: number;
}

const isWithin = (host: string, domain: string): boolean => host === domain || host.endsWith(`.${domain}`);

const isUnder = (path: string, prefix: string): boolean =>
  path === prefix || path.startsWith(prefix.endsWith("/") ? prefix : `${prefix}/`);

function decode(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    return value;
  }
}

/** The cookies of one visitor, kept by name, domain and path as a browser keeps them. */
export class TestCookies {
  readonly #home: URL;
  #cookies: StoredCookie[] = [];

  constructor(home: URL) {
    this.#home = home;
  }

  /** A cookie's value, if the client holds it. */
  get(name: string): string | undefined {
    const cookie = this.#unexpired().findLast((each) => each.name === name);
    return cookie && decode(cookie.value);
  }

  /** Gives the client a cookie. */
  set(name: string, value: string): void {
    this.receive(`${name}=${encodeURIComponent(value)}; Path=/`, this.#home);
  }

  /** Takes a cookie from the client. */
  delete(name: string): void {
    this.#cookies = this.#cookies.filter((each) => each.name !== name);
  }

  /** Takes every cookie from the client, and so its session. */
  clear(): void {
    this.#cookies = [];
  }

  /** Takes in a Set-Cookie line that came from `url`. */
  receive(line: string, url: URL): void {
    const { name, value = "", domain, path, secure, maxAge, expires } = parseSetCookie(line, { decode: String });
    const cookie: StoredCookie = {
      name,
      value,
      domain: domain?.replace(/^\./, "").toLowerCase() || url.hostname,
      includesSubdomains: Boolean(domain),
      path: path?.startsWith("/") ? path : url.pathname.slice(0, url.pathname.lastIndexOf("/")) || "/",
      isSecure: Boolean(secure),
      expiresAt: maxAge === undefined ? (expires?.getTime() ?? Infinity) : Date.now() + maxAge * 1000,
    };
    if (!isWithin(url.hostname, cookie.domain)) return;
    const others = this.#cookies.filter(
      (each) => each.name !== name || each.domain !== cookie.domain || each.path !== cookie.path,
    );
    this.#cookies = [...others, cookie];
  }

  /** The Cookie header for a request to `url`. */
  headerFor(url: URL): string {
    return this.#unexpired()
      .filter((each) => (each.includesSubdomains ? isWithin(url.hostname, each.domain) : url.hostname === each.domain))
      .filter((each) => isUnder(url.pathname, each.path) && (!each.isSecure || url.protocol === "https:"))
      .sort((a, b) => b.path.length - a.path.length)
      .map(({ name, value }) => `${name}=${value}`)
      .join("; ");
  }

  #unexpired(): StoredCookie[] {
    return this.#cookies.filter((each) => each.expiresAt > Date.now());
  }
}
