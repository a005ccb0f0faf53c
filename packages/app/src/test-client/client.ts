import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import { type App, partsOf } from "../create-app.js";
import type { AppParts } from "../parts.js";
import { TestCookies } from "./cookie-jar.js";
import { TestClientError } from "./errors.js";
import { exchange } from "./exchange.js";
import { fieldsOf, type TestParams, toFormData, toSearchParams } from "./fields.js";
import { formSubmission, linkVisit } from "./navigation.js";
import type { TestResponse } from "./response.js";

/** The options of `createTestClient`. */
export interface TestClientOptions {
  /** Where the app seems to be. Default `"http://localhost"`. */
  origin?: string;
  /** Sent with every request. */
  headers?: Record<string, string>;
}

/** What a test's request carries. */
export interface TestRequestOptions {
  /** The query of a GET or HEAD, and the form of any other request. */
  params?: TestParams;
  /** A body to send as JSON. The request then asks for JSON too. */
  json?: unknown;
  /** A body to send as it is. */
  body?: string | Uint8Array | URLSearchParams | FormData | undefined;
  /** Headers beside the client's own. */
  headers?: Record<string, string> | undefined;
  /** Whether to follow redirects within the app. Default `true`. */
  follow?: boolean | undefined;
}

const MOST_REDIRECTS = 20;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const REQUEST_OPTIONS = new Set(["params", "json", "body", "headers", "follow"]);

function encode(method: string, url: URL, { params, json, body }: TestRequestOptions): RequestInit {
  const fields = fieldsOf(params ?? {});
  const isForm = method !== "GET" && method !== "HEAD" && json === undefined && body === undefined;
  if (isForm)
    return { body: fields.some(([, value]) => value instanceof Blob) ? toFormData(fields) : toSearchParams(fields) };
  for (const [name, value] of toSearchParams(fields)) url.searchParams.append(name, value);
  if (json === undefined) return { body };
  return { body: JSON.stringify(json), headers: { "content-type": "application/json", accept: "application/json" } };
}

/** One visitor. */
export class TestClient {
  /** The cookies that the client holds, as a browser would. */
  readonly cookies: TestCookies;
  readonly #app: AppParts;
  readonly #origin: URL;
  readonly #headers: Record<string, string>;

  /** @internal */
  constructor(app: AppParts, { origin = "http://localhost", headers = {} }: TestClientOptions) {
    this.#app = app;
    this.#origin = new URL(origin);
    this.#headers = headers;
    this.cookies = new TestCookies(this.#origin);
  }

  /** Sends a GET. */
  get(path: string, options?: TestRequestOptions): Promise<TestResponse> {
    return this.request("GET", path, options);
  }

  /** Sends a HEAD. */
  head(path: string, options?: TestRequestOptions): Promise<TestResponse> {
    return this.request("HEAD", path, options);
  }

  /** Sends a POST. */
  post(path: string, options?: TestRequestOptions): Promise<TestResponse> {
    return this.request("POST", path, options);
  }

  /** Sends a PUT. */
  put(path: string, options?: TestRequestOptions): Promise<TestResponse> {
    return this.request("PUT", path, options);
  }

  /** Sends a PATCH. */
  patch(path: string, options?: TestRequestOptions): Promise<TestResponse> {
    return this.request("PATCH", path, options);
  }

  /** Sends a DELETE. */
  delete(path: string, options?: TestRequestOptions): Promise<TestResponse> {
    return this.request("DELETE", path, options);
  }

  /** Passes forgery protection as a script on the app's own pages would. A page's `submit` relies on its token. */
  async request(method: string, path: string, options: TestRequestOptions = {}): Promise<TestResponse> {
    assertKnownOptions(options, REQUEST_OPTIONS, "A test request");
    const headers = { "sec-fetch-site": "same-origin", ...options.headers };
    return this.#send(method.toUpperCase(), new URL(path, this.#origin), { ...options, headers }, []);
  }

  async #send(
    method: string,
    url: URL,
    options: TestRequestOptions,
    redirects: readonly string[],
  ): Promise<TestResponse> {
    const init = encode(method, url, options);
    const request = new Request(url, { ...init, method });
    const cookie = this.cookies.headerFor(url);
    const given = [{ host: url.host }, cookie ? { cookie } : {}, request.headers, this.#headers, options.headers];
    const headers = Object.fromEntries(given.flatMap((each) => [...new Headers(each)]));
    const observed = await exchange(this.#app, request, headers);
    for (const line of observed.headers.getSetCookie()) this.cookies.receive(line, url);

    const location = REDIRECTS.has(observed.status) && options.follow !== false && observed.headers.get("location");
    const next = location ? new URL(location, url) : undefined;
    if (next?.hostname === url.hostname) {
      if (redirects.length === MOST_REDIRECTS) throw new TestClientError(`${url.pathname} redirects in a loop.`);
      const keepsMethod = observed.status >= 307 || method === "HEAD";
      const repeated = keepsMethod ? options : { headers: options.headers };
      return this.#send(keepsMethod ? method : "GET", next, repeated, [...redirects, next.pathname + next.search]);
    }
    const text = observed.bytes.toString();
    return {
      ...observed,
      url,
      path: url.pathname + url.search,
      text,
      redirects,
      json: () => JSON.parse(text),
      submit: async (values = {}, choices = {}) => {
        const form = formSubmission(text, url, values, choices);
        const sent = { body: form.body, headers: { referer: url.href, ...choices.headers }, follow: choices.follow };
        return this.#send(form.method, form.url, sent, []);
      },
      click: async (label) =>
        this.#send("GET", linkVisit(text, url, label).url, { headers: { referer: url.href } }, []),
    };
  }
}

/**
 * Makes a visitor for an app's tests, who keeps cookies. There is nothing to close.
 *
 * @example
 * const response = await createTestClient(app).get("/posts");
 * expect(response.status).toBe(200);
 */
export function createTestClient(app: App, options: TestClientOptions = {}): TestClient {
  const parts = partsOf(app);
  if (!parts) throw new ArgumentError(`createTestClient needs the result of createApp, not ${describeValue(app)}.`);
  assertKnownOptions(options, new Set(["origin", "headers"]), "createTestClient");
  return new TestClient(parts, options);
}
