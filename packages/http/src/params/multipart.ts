import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import type { BusboyInstance } from "@fastify/busboy";
import { BadRequestError, ContentTooLargeError } from "../errors.js";
import { type Limits, pastLimit } from "../limits.js";
import { assertReadable, bodyCutShort, bodyTooLarge } from "../request/read-bytes.js";
import { addParameter, tooManyParameters } from "./nesting.js";
import { UploadedFile } from "./uploaded-file.js";
import type { Uploads } from "./uploads.js";
import { emptyHash, type ParamHash, type ParamScalar } from "./values.js";

interface MultipartOptions {
  /** The body, where the server that the app is mounted in has read it. */
  readonly source: Buffer | undefined;
  readonly charset: string | undefined;
  readonly limits: Limits;
  readonly uploads: Uploads;
}

type Field = readonly [name: string, value: ParamScalar];

function malformed(cause: unknown): BadRequestError {
  return new BadRequestError("The multipart body is malformed or incomplete.", { cause });
}

/** Reads the parts in order, and stops at the first one that is past a limit. */
class PartReader {
  readonly #options: MultipartOptions;
  readonly #fail: (error: unknown) => void;
  readonly #fields: (Field | undefined)[] = [];
  readonly #storing: Promise<void>[] = [];
  #textSize = 0;

  constructor(options: MultipartOptions, fail: (error: unknown) => void) {
    this.#options = options;
    this.#fail = fail;
  }

  async fields(): Promise<Field[]> {
    await Promise.all(this.#storing);
    return this.#fields.filter((field) => field !== undefined);
  }

  addText(name: string | undefined, text: string, isTruncated: boolean): void {
    const { limits } = this.#options;
    this.#textSize += (name?.length ?? 0) + text.length;
    if (isTruncated || this.#textSize > limits.bodySize) this.#fail(bodyTooLarge("bodySize", limits));
    else if (name !== undefined) this.#fields.push([name, text]);
  }

  addFile(name: string | undefined, content: Readable, originalFilename: string, contentType: string): void {
    const { limits, uploads } = this.#options;
    content.on("error", (error) => this.#fail(malformed(error)));
    // A file input with nothing chosen is sent with an empty file name.
    if (name === undefined || originalFilename === "") return void content.resume();
    if (this.#storing.length >= limits.fileCount) {
      return void this.#fail(new ContentTooLargeError(pastLimit("The request has more files", "fileCount", limits)));
    }
    const place = this.#fields.push(undefined) - 1;
    const keep = (stored: { path: string; size: number }): void => {
      this.#fields[place] = [name, new UploadedFile({ originalFilename, contentType, ...stored })];
    };
    this.#storing.push(uploads.store(content).then(keep, this.#fail));
  }
}

function readFields(input: Readable, parser: BusboyInstance, options: MultipartOptions): Promise<Field[]> {
  const { limits } = options;
  return new Promise((resolve, reject) => {
    let size = 0;
    const measure = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > limits.uploadSize) fail(bodyTooLarge("uploadSize", limits));
    };
    const fail = (error: unknown): void => {
      input.off("data", measure).unpipe(parser);
      reject(error);
    };
    const parts = new PartReader(options, fail);
    parser.on("field", (name, text, _nameIsTruncated, isTruncated) => parts.addText(name, text, isTruncated));
    parser.on("file", (name, content, filename, _encoding, type) => parts.addFile(name, content, filename, type));
    parser.on("partsLimit", () => fail(tooManyParameters(limits)));
    parser.on("error", (error) => fail(malformed(error)));
    parser.on("finish", () => parts.fields().then(resolve));
    input.on("close", () => input.readableEnded || fail(bodyCutShort()));
    input.on("data", measure).pipe(parser);
  });
}

export async function parseMultipart(raw: IncomingMessage, options: MultipartOptions): Promise<ParamHash> {
  const { source, limits, uploads } = options;
  const { Busboy } = await import("@fastify/busboy");
  if (!source) assertReadable(raw, "uploadSize", limits);
  let parser: BusboyInstance;
  try {
    parser = new Busboy({
      headers: { "content-type": raw.headers["content-type"] ?? "" },
      isPartAFile: (_name, _type, filename) => filename !== undefined,
      limits: { fieldSize: limits.bodySize, parts: limits.parameterCount },
    });
  } catch (error) {
    throw malformed(error);
  }
  try {
    const parameters = emptyHash();
    for (const [name, value] of await readFields(source ? Readable.from([source]) : raw, parser, options)) {
      addParameter(parameters, name, value, limits);
    }
    return parameters;
  } catch (error) {
    uploads.release();
    throw error;
  }
}
