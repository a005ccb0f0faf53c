import { tmpdir } from "node:os";
import { toError } from "@millrace/support";
import { Formats, type MimeTypeDefinition } from "./formats.js";
import { assertWholeNumber, type Limits, resolveLimits } from "./limits.js";
import { compileTrust, type Trust, type TrustProxy } from "./request/proxies.js";
import { type Compression, type CompressionOptions, resolveCompression } from "./response/compression.js";
import { checkedHeaderName, checkedHeaderValue } from "./response/headers.js";

/** The settings of requests and responses. */
export interface HttpOptions {
  /** What one request may contain. */
  readonly limits?: Partial<Limits>;
  /** Whose `X-Forwarded-*` and `Forwarded` headers to believe. Default: nobody's. */
  readonly trustProxy?: TrustProxy;
  /** Formats to add, by name. */
  readonly mimeTypes?: Readonly<Record<string, MimeTypeDefinition>>;
  /** Compresses text with Brotli or gzip, and streams with gzip. Default `false`. */
  readonly compression?: boolean | CompressionOptions;
  /** Sent with every response that does not set or delete them. */
  readonly defaultHeaders?: Readonly<Record<string, string>>;
  /** How many labels the top-level domain has: 2 for `co.uk`. */
  readonly tldLength?: number;
  /** Where uploads wait while their request runs. */
  readonly uploadDirectory?: string;
  /** Is given the errors that come after a response has ended. */
  readonly reportError?: (error: Error) => void;
}

/** What all of one app's requests and responses share. */
export interface HttpSettings {
  readonly limits: Limits;
  readonly trust: Trust | undefined;
  readonly formats: Formats;
  readonly compression: Compression | undefined;
  readonly defaultHeaders: Readonly<Record<string, string>>;
  readonly tldLength: number;
  readonly uploadDirectory: string;
  /** What ends each open stream of server-sent events. They never end by themselves, so a closing server calls these. */
  readonly eventStreams: Set<() => void>;
  readonly reportError: (error: unknown) => void;
}

export function httpSettings(options: HttpOptions = {}): HttpSettings {
  const {
    defaultHeaders = {},
    tldLength = 1,
    reportError = (error: Error): void => process.emitWarning(error),
  } = options;
  assertWholeNumber(tldLength, "tldLength");
  return {
    limits: resolveLimits(options.limits),
    trust: compileTrust(options.trustProxy),
    formats: new Formats(options.mimeTypes),
    compression: resolveCompression(options.compression),
    defaultHeaders: Object.fromEntries(
      Object.entries(defaultHeaders).map(([name, value]) => [checkedHeaderName(name), checkedHeaderValue(name, value)]),
    ),
    tldLength,
    uploadDirectory: options.uploadDirectory ?? tmpdir(),
    eventStreams: new Set(),
    reportError: (error) => reportError(toError(error)),
  };
}
