import { isUtf8 } from "node:buffer";
import { createHash, timingSafeEqual } from "node:crypto";
import type { ControllerClass } from "@millrace/router";
import { ArgumentError, andThen, isThenable } from "@millrace/support";
import { render } from "../answers/render.js";
import { declareGuard } from "../chain/callbacks.js";
import { FILTER_OPTIONS, type FilterOptions, toFilter } from "../definition/filters.js";
import type { ActionContext } from "../request/action-context.js";

/** Checks a name and password. What it gives, such as a user, is passed on. */
export type BasicLogin<T> = (name: string, password: string) => T;

/** `options` holds the header's other pairs, as in `Token token="abc", nonce="def"`. */
export type TokenLogin<T> = (token: string, options: Readonly<Record<string, string>>) => T;

/** An optional realm and message, then the login function. */
export type LoginArguments<Login> =
  [login: Login] | [realm: string, login: Login] | [realm: string, message: string, login: Login];

/** The one name and password that are let in. */
export interface BasicCredentials {
  /** The name to ask for. */
  name: string;
  /** The password, which may not be empty. */
  password: string;
  /** Default `"Application"`. */
  realm?: string | undefined;
  /** The body of the 401 response. */
  message?: string | undefined;
}

/** The options of `httpBasicAuthenticateWith`. */
export interface BasicAuthenticationOptions<C = object> extends BasicCredentials, FilterOptions<C> {}

export type Scheme = "Basic" | "Token";

const BASIC_OPTIONS: ReadonlySet<string> = new Set([...FILTER_OPTIONS, "name", "password", "realm", "message"]);

const digest = (text: string): Buffer => createHash("sha256").update(text).digest();

/** Compares two secrets in a time that says nothing of their contents or lengths. */
export function secureCompare(a: string, b: string): boolean {
  return timingSafeEqual(digest(a), digest(b));
}

function credentialsAfter(scheme: RegExp, { request }: ActionContext): string | undefined {
  const header = request.headers.authorization ?? "";
  const match = scheme.exec(header);
  return match ? header.slice(match[0].length).trim() : undefined;
}

export function authenticateWithBasic<T>(context: ActionContext, login: BasicLogin<T>): T | undefined {
  const encoded = credentialsAfter(/^basic[ \t]/i, context);
  if (encoded === undefined) return undefined;
  const bytes = Buffer.from(encoded, "base64");
  const text = bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  const colon = text.indexOf(":");
  return colon === -1 ? undefined : login(text.slice(0, colon), text.slice(colon + 1));
}

const unquote = (text: string): string => (/^".*"$/.test(text) ? text.slice(1, -1) : text);

export function authenticateWithToken<T>(context: ActionContext, login: TokenLogin<T>): T | undefined {
  const pairs = credentialsAfter(/^(?:token|bearer)[ \t]/i, context)?.match(/(?:"[^"]*"?|[^,;\t"])+/g) ?? [];
  const [first = "", ...others] = pairs.map((pair) => pair.trim());
  const token = unquote(first.startsWith("token=") ? first.slice("token=".length) : first);
  if (token === "") return undefined;
  const options: Record<string, string> = Object.create(null);
  for (const pair of others) {
    const equals = pair.indexOf("=");
    if (equals > 0) options[pair.slice(0, equals)] = unquote(pair.slice(equals + 1));
  }
  return login(token, options);
}

export function requestAuthentication(
  context: ActionContext,
  scheme: Scheme,
  realm = "Application",
  message?: string,
): void {
  render(context, { plain: message ?? `HTTP ${scheme}: Access denied.\n`, status: 401 });
  const printableRealm = realm.replace(/["\\]/g, "").replace(/[^ -~]/gu, "?");
  context.response.setHeader("www-authenticate", `${scheme} realm="${printableRealm}"`);
}

/** The chain waits for an asynchronous login even when the callback forgets to, so the action cannot run first. */
export function authenticateOrRequest<T>(
  context: ActionContext,
  scheme: Scheme,
  args: LoginArguments<BasicLogin<T> | TokenLogin<T>>,
): T | undefined {
  const [realm, message] = args.slice(0, -1) as (string | undefined)[];
  const login = args.at(-1) as BasicLogin<T> & TokenLogin<T>;
  const authenticate = scheme === "Basic" ? authenticateWithBasic<T> : authenticateWithToken<T>;
  const result = andThen(authenticate(context, login), (user) => {
    if (!user) requestAuthentication(context, scheme, realm, message);
    return user;
  });
  return (isThenable(result) ? context.waitFor(result) : result) as T | undefined;
}

function assertCredentials({ name, password }: BasicCredentials, owner: string): void {
  if (typeof name === "string" && typeof password === "string" && password !== "") return;
  throw new ArgumentError(
    `${owner} needs a name and a password that is not empty. If they come from the environment, check that they are set.`,
  );
}

export function requireBasicCredentials(context: ActionContext, credentials: BasicCredentials): boolean {
  assertCredentials(credentials, "httpBasicAuthenticateOrRequestWith");
  const isKnown = authenticateWithBasic(context, (name, password) =>
    secureCompare(JSON.stringify([name, password]), JSON.stringify([credentials.name, credentials.password])),
  );
  if (!isKnown) requestAuthentication(context, "Basic", credentials.realm, credentials.message);
  return isKnown === true;
}

export function declareBasicAuthentication(owner: ControllerClass, options: BasicAuthenticationOptions<never>): void {
  const filter = toFilter(options, "httpBasicAuthenticateWith", BASIC_OPTIONS);
  assertCredentials(options, "httpBasicAuthenticateWith");
  declareGuard(owner, filter, () => (context) => requireBasicCredentials(context, options));
}
