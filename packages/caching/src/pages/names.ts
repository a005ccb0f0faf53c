import type { Formats } from "@millrace/http";

const LONGEST_SEGMENT_BYTES = 255;
const LONGEST_NAME_BYTES = 800;
const TWIN_SUFFIX = ".gz";
const UNSAFE_SEGMENT = /^\.|[/\\:\p{Cc}]/u;

/** One spelling for all the paths that routing takes as one. The root is `/index`. */
export function normalPath(path: string): string {
  const single = path.includes("//") ? path.replace(/\/+/g, "/") : path;
  const trimmed = single.endsWith("/") ? single.slice(0, -1) : single;
  return trimmed === "" ? "/index" : trimmed;
}

/** Routing tells `/index` from `/`, and `/%61` from `/a`, but their files would be the same. */
export const isAlias = (path: string): boolean =>
  /^\/+index(?:\.\w+)?\/*$|%(?:2[de]|3\d|[46][1-9a-f]|[57][\da]|5f|7e)/i.test(path);

/** The format that a path's extension names, if it names one. */
export function formatOfPath(path: string, formats: Formats): string | undefined {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") ? formats.forExtension(path.slice(dot + 1)) : undefined;
}

function decoded(segment: string): string | undefined {
  try {
    return decodeURIComponent(segment);
  } catch {
    return undefined;
  }
}

/** The file, relative to the cache's folder, that holds the page at `path`; `undefined` if no file safely can. */
export function pageName(path: string, format: string, formats: Formats): string | undefined {
  const normal = normalPath(path);
  const named = formatOfPath(normal, formats) === undefined ? `${normal}.${format}` : normal;
  const segments = named.split("/").slice(1).map(decoded);
  const isUsable = (segment: string | undefined): boolean =>
    segment !== undefined &&
    !UNSAFE_SEGMENT.test(segment) &&
    Buffer.byteLength(segment + TWIN_SUFFIX) <= LONGEST_SEGMENT_BYTES;
  const name = segments.join("/");
  return named.startsWith("/") && segments.every(isUsable) && Buffer.byteLength(name) <= LONGEST_NAME_BYTES
    ? name
    : undefined;
}
