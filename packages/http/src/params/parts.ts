import type { Readable } from "node:stream";
import { BadRequestError, ContentTooLargeError } from "../errors.js";
import { type Limits, pastLimit } from "../limits.js";
import { charsetOf, decodeParameter } from "./charsets.js";
import { bodyTooLarge } from "./read-bytes.js";
import { UploadedFile } from "./uploaded-file.js";
import type { Uploads } from "./uploads.js";
import type { ParamScalar } from "./values.js";

export interface PartOptions {
  /** What the request's own Content-Type declares. */
  readonly charset: string | undefined;
  readonly limits: Limits;
  readonly uploads: Uploads;
}

interface Part {
  readonly name: string | undefined;
  readonly filename: string | undefined;
  readonly contentType: string;
  readonly content: Readable;
}

interface Slot {
  readonly name: string;
  readonly contentType: string;
  readonly chunks: Buffer[];
  file?: UploadedFile;
}

export type Field = readonly [name: string, value: ParamScalar];

export function malformed(cause: unknown): BadRequestError {
  return new BadRequestError("The multipart body is malformed or incomplete.", { cause });
}

/** Browsers escape only a quote and line breaks, in a field's name as in a file's. */
function unescaped(name: string): string {
  return name.replace(/%(?:22|0D|0A)/g, decodeURIComponent);
}

/** The name alone: no folders, and nothing that names one. */
function baseNameOf(filename: string): string {
  const name = unescaped(filename)
    .replace(/\p{Cc}/gu, "")
    .split(/[/\\]/)
    .at(-1)!;
  return /^\.{0,2}$/.test(name) ? "unnamed" : name;
}

/** Collects the parts of a multipart body in order, and fails at the first one that is past a limit. */
export class PartReader {
  readonly #options: PartOptions;
  readonly #fail: (error: unknown) => void;
  readonly #slots: Slot[] = [];
  readonly #storing: Promise<void>[] = [];
  #textSize = 0;

  constructor(options: PartOptions, fail: (error: unknown) => void) {
    this.#options = options;
    this.#fail = fail;
  }

  add({ name, filename, contentType, content }: Part): void {
    content.on("error", (error) => this.#fail(malformed(error)));
    // A file input with nothing chosen is sent with an empty file name.
    if (name === undefined || filename === "") return void content.resume();
    const slot: Slot = { name: unescaped(name), contentType, chunks: [] };
    this.#slots.push(slot);
    this.#countText(name.length + (filename?.length ?? 0));
    if (filename !== undefined) this.#store(slot, baseNameOf(filename), content);
    else content.on("data", (chunk: Buffer) => this.#countText(chunk.length) && slot.chunks.push(chunk));
  }

  async fields(): Promise<Field[]> {
    await Promise.all(this.#storing);
    // A browser fills a hidden field of this name with the encoding that it used for the form.
    const named = this.#slots.find(({ name }) => name === "_charset_");
    const formCharset = named ? charsetOf(`;charset=${Buffer.concat(named.chunks)}`) : this.#options.charset;
    return this.#slots.map(({ name, contentType, chunks, file }) => {
      if (file) return [name, file];
      const charset = /charset=/i.test(contentType) ? charsetOf(contentType) : formCharset;
      return [name, decodeParameter(Buffer.concat(chunks), charset)];
    });
  }

  #countText(size: number): boolean {
    const { limits } = this.#options;
    this.#textSize += size;
    if (this.#textSize > limits.bodySize) this.#fail(bodyTooLarge("bodySize", limits));
    return this.#textSize <= limits.bodySize;
  }

  #store(slot: Slot, originalFilename: string, content: Readable): void {
    const { limits, uploads } = this.#options;
    if (this.#storing.length >= limits.fileCount) {
      this.#fail(new ContentTooLargeError(pastLimit("The request has more files", "fileCount", limits)));
      return;
    }
    const keep = (stored: { path: string; size: number }): void => {
      slot.file = new UploadedFile({ originalFilename, contentType: slot.contentType, ...stored });
    };
    this.#storing.push(uploads.store(content).then(keep, this.#fail));
  }
}
