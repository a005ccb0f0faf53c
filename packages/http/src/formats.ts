import { createRequire } from "node:module";
import { extname } from "node:path";
import { ArgumentError, assertKnownOptions, describeValue, didYouMean } from "@millrace/support";

/** A format's media type, alone or with the other types and file extensions that mean the same. */
export type MimeTypeDefinition =
  string | { readonly type: string; readonly synonyms?: readonly string[]; readonly extensions?: readonly string[] };

/** Stands in a list of formats for "anything". */
export const ANY_FORMAT = "*/*";

// The order decides what `Accept: text/*` prefers.
const BUILT_IN: Record<string, MimeTypeDefinition> = {
  html: { type: "text/html", synonyms: ["application/xhtml+xml"], extensions: ["xhtml"] },
  text: { type: "text/plain", extensions: ["txt"] },
  js: { type: "text/javascript", synonyms: ["application/javascript", "application/x-javascript"] },
  css: "text/css",
  ics: "text/calendar",
  csv: "text/csv",
  vcf: "text/vcard",
  vtt: "text/vtt",
  md: { type: "text/markdown", extensions: ["markdown"] },
  png: "image/png",
  jpeg: { type: "image/jpeg", extensions: ["jpg", "jpe", "pjpeg"] },
  gif: "image/gif",
  bmp: "image/bmp",
  tiff: { type: "image/tiff", extensions: ["tif"] },
  svg: "image/svg+xml",
  webp: "image/webp",
  mpeg: { type: "video/mpeg", extensions: ["mpg", "mpe"] },
  mp3: { type: "audio/mpeg", extensions: ["mp1", "mp2"] },
  ogg: { type: "audio/ogg", extensions: ["oga", "spx", "opus"] },
  m4a: { type: "audio/aac", synonyms: ["audio/mp4"], extensions: ["aac"] },
  webm: "video/webm",
  mp4: { type: "video/mp4", extensions: ["m4v"] },
  otf: "font/otf",
  ttf: "font/ttf",
  woff: "font/woff",
  woff2: "font/woff2",
  xml: { type: "application/xml", synonyms: ["text/xml", "application/x-xml"] },
  rss: "application/rss+xml",
  atom: "application/atom+xml",
  yaml: { type: "application/x-yaml", synonyms: ["text/yaml"], extensions: ["yml"] },
  json: { type: "application/json", synonyms: ["text/x-json", "application/jsonrequest", "application/problem+json"] },
  pdf: "application/pdf",
  zip: "application/zip",
  gzip: { type: "application/gzip", synonyms: ["application/x-gzip"], extensions: ["gz"] },
  turbo_stream: "text/vnd.turbo-stream.html",
};

const DEFINITION_OPTIONS = new Set(["type", "synonyms", "extensions"]);
const MEDIA_TYPE = /^[a-z0-9][\w!#$&^.+-]{0,126}\/[a-z0-9][\w!#$&^.+-]{0,126}$/i;

export function isMediaType(text: string): boolean {
  return MEDIA_TYPE.test(text);
}

/** A Content-Type without its parameters, in lower case. */
export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(";");
  return (end === -1 ? contentType : contentType.slice(0, end)).trim().toLowerCase();
}

const TEXT_TYPE = /^text\/|[/+](?:json|xml|javascript|x-yaml|x-ndjson)$/;

export function isTextType(mediaType: string): boolean {
  return TEXT_TYPE.test(mediaType);
}

// The full table of file types is large, and most files are covered by the formats above.
let fileTypes: typeof import("mime-types") | undefined;

/** One app's formats: names such as `json`, and the media types they stand for. */
export class Formats {
  readonly #types = new Map<string, string>();
  readonly #contentTypes = new Map<string, string>();
  readonly #byType = new Map<string, string>();
  readonly #byExtension = new Map<string, string>();

  constructor(added: Readonly<Record<string, MimeTypeDefinition>> = {}) {
    for (const [name, definition] of [...Object.entries(BUILT_IN), ...Object.entries(added)]) {
      this.#register(name, definition);
    }
  }

  get names(): string[] {
    return [...this.#types.keys()];
  }

  has(name: string): boolean {
    return this.#types.has(name);
  }

  /** The bare media type, as `text/html`. */
  typeOf(name: string): string | undefined {
    return this.#types.get(name);
  }

  /** The Content-Type of text in this format, as `text/html; charset=utf-8`. */
  contentTypeOf(name: string): string | undefined {
    return this.#contentTypes.get(name);
  }

  nameOf(mediaType: string): string | undefined {
    return this.#byType.get(mediaType);
  }

  forExtension(extension: string): string | undefined {
    return this.#byExtension.get(extension);
  }

  /** The formats that a range such as `text/*` covers, given its `text/`. */
  namesUnder(prefix: string): string[] {
    return [...new Set([...this.#byType].filter(([type]) => type.startsWith(prefix)).map(([, name]) => name))];
  }

  typeOfFile(filename: string): string {
    const extension = extname(filename).slice(1).toLowerCase();
    const name = this.#byExtension.get(extension);
    if (name !== undefined) return this.#types.get(name)!;
    fileTypes ??= createRequire(import.meta.url)("mime-types") as typeof import("mime-types");
    return fileTypes.lookup(extension) || "application/octet-stream";
  }

  assertKnown(name: string): void {
    if (this.#types.has(name)) return;
    const hint = didYouMean(String(name), this.#types.keys()) || " Add it to the mimeTypes setting.";
    throw new ArgumentError(`There is no format ${describeValue(name)}.${hint}`);
  }

  #register(name: string, definition: MimeTypeDefinition): void {
    const full = typeof definition === "string" ? { type: definition } : definition;
    assertKnownOptions(full, DEFINITION_OPTIONS, `mimeTypes.${name}`);
    const { type, synonyms = [], extensions = [] } = full;
    if (!/^\w+$/.test(name)) {
      throw new ArgumentError(`A format's name has only letters, digits and _, unlike ${describeValue(name)}.`);
    }
    for (const each of [type, ...synonyms]) {
      if (!isMediaType(each)) {
        throw new ArgumentError(`mimeTypes.${name} needs media types like "text/csv", not ${describeValue(each)}.`);
      }
      // A second name for a type is an alias: requests that accept the type still get the first.
      if (!this.#byType.has(each.toLowerCase())) this.#byType.set(each.toLowerCase(), name);
    }
    this.#types.set(name, type);
    this.#contentTypes.set(name, `${type}; charset=utf-8`);
    for (const extension of [name, ...extensions]) this.#byExtension.set(extension, name);
  }
}
