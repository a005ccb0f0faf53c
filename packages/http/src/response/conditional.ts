import { hash } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { ArgumentError, describeValue } from "@millrace/support";
import type { CacheControl } from "./cache-control.js";
import { fingerprint } from "./fingerprint.js";

export interface Validators {
  /** Text that changes whenever the response does. Its digest is sent as a weak ETag. */
  readonly etag?: string;
  /** The same, for a response that is identical byte for byte. */
  readonly strongEtag?: string;
  readonly lastModified?: Date;
  readonly public?: boolean;
  readonly cacheControl?: CacheControl;
}

export function strongEtagOf(content: string | Uint8Array): string {
  return `"${hash("sha256", content as string | Buffer).slice(0, 32)}"`;
}

const LONG_BODY = 2048;

/**
 * The weak ETag that a buffered response with this body gets. A short one has Rails' tag. For a page, SHA-256 took a
 * tenth of the request, so a long one has a quicker hash of as many bits.
 */
export function etagOf(body: string | Uint8Array): string {
  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  return bytes.length < LONG_BODY ? `W/${strongEtagOf(bytes)}` : `W/"${fingerprint(bytes)}"`;
}

export function httpDate(date: Date): string {
  if (date instanceof Date && !Number.isNaN(date.getTime())) return date.toUTCString();
  throw new ArgumentError(`lastModified must be a valid Date, not ${describeValue(date)}.`);
}

/** `Date.parse` alone would take "2030" for a date, and the old form without a zone for local time. */
function parseHttpDate(text: string): number {
  if (!/\d\d:\d\d:\d\d/.test(text)) return Number.NaN;
  return Date.parse(/\d\d:\d\d \d{4}$/.test(text) ? `${text} GMT` : text);
}

/** What Apache, Caddy and others add to the tag of a response that they compress. */
const ENCODING_SUFFIX = /(?:--?|;)(?:gzip|br|zstd|deflate)"$/;

const opaquePart = (etag: string): string => (etag.startsWith("W/") ? etag.slice(2) : etag);

/** Whether the client's copy is current. If-None-Match, when present, decides alone. */
export function isFresh(request: IncomingHttpHeaders, etag?: string, lastModified?: string): boolean {
  const tags = request["if-none-match"];
  if (tags !== undefined) {
    if (tags === "*" || tags === etag) return true;
    if (etag === undefined) return false;
    const own = opaquePart(etag);
    const sent = tags.split(",").map((tag) => opaquePart(tag.trim()));
    return sent.some((tag) => tag === own || tag.replace(ENCODING_SUFFIX, '"') === own);
  }
  const since = request["if-modified-since"];
  return since !== undefined && lastModified !== undefined && parseHttpDate(since) >= parseHttpDate(lastModified);
}

/** Whether the client asks for a version that is gone, as when it resumes a download. If-Match, when present, decides alone. */
export function hasChanged(request: IncomingHttpHeaders, etag?: string, lastModified?: string): boolean {
  const tags = request["if-match"];
  if (tags !== undefined) return tags !== "*" && !tags.split(",").some((tag) => tag.trim() === etag && etag[0] === '"');
  const since = request["if-unmodified-since"];
  return since !== undefined && lastModified !== undefined && parseHttpDate(lastModified) > parseHttpDate(since);
}
