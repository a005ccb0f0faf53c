import { randomBytes } from "node:crypto";
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { UploadedFile } from "@millrace/http";
import { loadOptional } from "@millrace/support";
import type { FileStore } from "../stores/store.js";
import type { FileData } from "./format.js";

/** A file from a form, or one that the app made: `new File([bytes], "report.pdf")`. */
export type Attachable = UploadedFile | File;

/** Only these classes count, so that no JSON from a visitor can name a path on the server. */
export const isAttachable = (value: unknown): value is Attachable =>
  value instanceof UploadedFile || value instanceof File;

const SAMPLE_BYTES = 4096;
const LONGEST_NAME = 255;
const TEXT_TYPES: Readonly<Record<string, string>> = {
  csv: "text/csv",
  json: "application/json",
  md: "text/markdown",
  tsv: "text/tab-separated-values",
};

/** Without folders, control characters, or the marks that reverse text and so disguise an extension. */
function cleanName(given: string): string {
  const name = [
    ...given
      .slice(given.search(/[^/\\]*$/))
      .replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, "")
      .trim(),
  ];
  const kept = name.length > LONGEST_NAME ? [...name.slice(0, LONGEST_NAME - 16), ...name.slice(-16)] : name;
  return /^\.*$/.test(kept.join("")) ? "file" : kept.join("");
}

/** Text has no signature. Its name can choose only among kinds that no browser runs. */
function textTypeOf(sample: Buffer, filename: string): string {
  const encoding =
    sample[0] === 0xff && sample[1] === 0xfe
      ? "utf-16le"
      : sample[0] === 0xfe && sample[1] === 0xff
        ? "utf-16be"
        : "utf-8";
  const text = new TextDecoder(encoding).decode(sample).trimStart();
  if (sample.length === 0 || /[^\P{Cc}\t\n\f\r\x7f-\x9f]/u.test(text)) return "application/octet-stream";
  if (text.startsWith("<")) {
    const root = /<(svg|html|head|body|script|!doctype html)\b/i.exec(text)?.[1]?.toLowerCase();
    if (root) return root === "svg" ? "image/svg+xml" : "text/html";
    if (text.startsWith("<?xml")) return "application/xml";
  }
  const extension = filename.slice(filename.lastIndexOf(".") + 1).toLowerCase();
  return Object.hasOwn(TEXT_TYPES, extension) ? TEXT_TYPES[extension]! : "text/plain";
}

/** A file that has been assigned and not yet saved. */
export class IncomingFile {
  readonly filename: string;
  readonly byteSize: number;
  readonly #source: Attachable;
  #contentType: Promise<string> | undefined;

  constructor(source: Attachable) {
    this.#source = source;
    this.filename = cleanName(source instanceof File ? source.name : source.originalFilename);
    this.byteSize = source.size;
  }

  /** From the content. What the sender claimed is never used. */
  contentType(): Promise<string> {
    this.#contentType ??= this.#detect();
    return this.#contentType;
  }

  async upload(store: FileStore): Promise<FileData> {
    const { filename, byteSize } = this;
    const data = { key: randomBytes(16).toString("hex"), filename, contentType: await this.contentType(), byteSize };
    const source = this.#source;
    const content = source instanceof File ? Readable.from(source.stream(), { objectMode: false }) : source.stream();
    // The store finds a failure when it reads. Until then, one without a listener would end the process.
    content.on("error", () => {});
    await store.write(data.key, content, data).finally(() => content.destroy());
    return data;
  }

  async #detect(): Promise<string> {
    const library = await loadOptional("file-type", "An attachment", () => import("file-type"));
    const source = this.#source;
    const detecting = source instanceof File ? library.fileTypeFromBlob(source) : library.fileTypeFromFile(source.path);
    // A file that is cut short or malformed is simply of no known type.
    const found = await detecting.catch(() => undefined);
    const sample =
      source instanceof File
        ? Buffer.from(await source.slice(0, SAMPLE_BYTES).arrayBuffer())
        : await buffer(createReadStream(source.path, { end: SAMPLE_BYTES - 1 }));
    // UTF-16's byte-order mark looks like the start of an MP3 frame.
    const isText = !found || found.mime === "application/xml" || (sample[0] === 0xff && sample[1] === 0xfe);
    return isText ? textTypeOf(sample, this.filename) : found.mime.split(";")[0]!;
  }
}
