import type { TestParams } from "./fields.js";
import type { SubmitOptions } from "./navigation.js";

/** What one request gave, and what the app did for it. */
export interface TestResponse {
  /** The status code. */
  readonly status: number;
  /** The response's headers. */
  readonly headers: Headers;
  /** The last URL asked for, after any redirects that were followed. */
  readonly url: URL;
  /** That URL's path and query. */
  readonly path: string;
  /** The body as text. */
  readonly text: string;
  /** The body as bytes. */
  readonly bytes: Buffer;
  /** The pieces in which the body arrived: one if it was buffered. */
  readonly chunks: readonly string[];
  /** The paths of the redirects that were followed, in order. */
  readonly redirects: readonly string[];
  /** The session as the request left it. */
  readonly session: Readonly<Record<string, unknown>>;
  /** The flash that the request was given, and what it added. */
  readonly flash: Readonly<Record<string, unknown>>;
  /** The templates, layouts and partials that were rendered, such as `posts/_post`, each once. */
  readonly templates: readonly string[];
  /** The error that failed the request, or the first that a stream recovered from. */
  readonly error: Error | undefined;
  /** The body, parsed as JSON. */
  json<T = unknown>(): T;
  /** Fills in a form of this page, and sends it with its other fields and its token, as a browser would. */
  submit(values?: TestParams, options?: SubmitOptions): Promise<TestResponse>;
  /** Follows the link with this text. */
  click(text: string): Promise<TestResponse>;
}
