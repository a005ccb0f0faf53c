import type { Markup } from "../markup/index.js";

/** Where a streamed page goes. */
export interface StreamSink {
  /** Must reach the socket now, even if synchronous work follows. */
  write(text: string): void;
  readonly isCongested: boolean;
  /** Settles when the client has caught up, or left. */
  drained(): Promise<void>;
}

export interface StreamOptions {
  /** Also flushes around each partial, when this many milliseconds have passed since the last chunk. */
  readonly autoflush?: number | undefined;
  /** `false` renders deferred partials in place, for a client that shows nothing until it has the whole page. */
  readonly defers?: boolean | undefined;
  /** Pads the first HTML chunk to this many bytes. */
  readonly padding?: number | undefined;
  /** Told once of each error that does not become an ordinary error response. It must not throw. */
  readonly onError?: ((error: Error) => void) | undefined;
  /** Shows errors at the foot of the body: `true` for the built-in overlay, or a function that gives the HTML. */
  readonly renderErrors?: boolean | ((errors: readonly Error[]) => string | Markup) | undefined;
  /** The HTML that ends a page that cannot go on, when errors are not shown. */
  readonly completion?: string | ((nonce: string | null) => string) | undefined;
}

export interface StreamResult {
  /** After `failed`, the connection must end without its last chunk. */
  readonly outcome: "complete" | "recovered" | "failed" | "aborted";
  /** The last text, for the caller to send together with the end of the response. */
  readonly rest: string;
  /** The first errors, in the order they happened. */
  readonly errors: readonly Error[];
}
