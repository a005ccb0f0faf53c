import { isUtf8 } from "node:buffer";
import type { EventEmitter } from "node:events";
import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import type { BusboyInstance } from "@fastify/busboy";
import { BoundaryFilter } from "./boundaries.js";
import { decodeParameter } from "./charsets.js";
import { addParameter, tooManyParameters } from "./nesting.js";
import { type Field, malformed, type PartOptions, PartReader } from "./parts.js";
import { assertReadable, bodyCutShort, bodyTooLarge } from "./read-bytes.js";
import { emptyHash, type ParamHash } from "./values.js";

interface MultipartOptions extends PartOptions {
  /** The body, where the server that the app is mounted in has read it. */
  readonly source: Buffer | undefined;
}

type PartHeaders = Record<string, string[] | undefined>;

/** Busboy's events leave out a part's charset, so its Content-Type is taken from the parser inside, where it has one. */
function onPartHeaders(parser: BusboyInstance, listener: (headers: PartHeaders) => void): void {
  const inner = (parser as { _parser?: { parser?: EventEmitter } })._parser?.parser;
  inner?.prependListener("part", (part: EventEmitter) => part.once("header", listener));
}

/** Busboy reads a part's names as UTF-8, so those in the charset that the request declares are turned into that first. */
function inUtf8(header: string, charset: string | undefined): string {
  const bytes = Buffer.from(header, "latin1");
  return charset === undefined || isUtf8(bytes)
    ? header
    : Buffer.from(decodeParameter(bytes, charset)).toString("latin1");
}

function readFields(
  input: Readable,
  parser: BusboyInstance,
  contentType: string,
  options: MultipartOptions,
): Promise<Field[]> {
  const { limits } = options;
  const filter = new BoundaryFilter(contentType);
  return new Promise((resolve, reject) => {
    let size = 0;
    const measure = (chunk: Buffer): void => {
      size += chunk.length;
      if (size > limits.uploadSize) fail(bodyTooLarge("uploadSize", limits));
    };
    const fail = (error: unknown): void => {
      input.off("data", measure).unpipe(filter);
      filter.unpipe(parser);
      reject(error);
    };
    const parts = new PartReader(options, fail);
    let declaredType: string | undefined;
    onPartHeaders(parser, (headers) => {
      declaredType = headers["content-type"]?.[0]?.trim();
      try {
        headers["content-disposition"] &&= headers["content-disposition"].map((each) => inUtf8(each, options.charset));
      } catch (error) {
        fail(error);
      }
    });
    parser.on("file", (name, content, filename, _encoding, type) => {
      parts.add({ name, content, filename, contentType: declaredType || type });
    });
    parser.on("partsLimit", () => fail(tooManyParameters(limits)));
    parser.on("error", (error) => fail(malformed(error)));
    parser.on("finish", () => parts.fields().then(resolve, fail));
    input.on("close", () => input.readableEnded || fail(bodyCutShort()));
    input.on("data", measure).pipe(filter.on("error", fail)).pipe(parser);
  });
}

export async function parseMultipart(raw: IncomingMessage, options: MultipartOptions): Promise<ParamHash> {
  const { source, limits, uploads } = options;
  const { Busboy } = await import("@fastify/busboy");
  if (!source) assertReadable(raw, "uploadSize", limits);
  const contentType = raw.headers["content-type"] ?? "";
  let parser: BusboyInstance;
  try {
    parser = new Busboy({
      headers: { "content-type": contentType },
      // Text is taken as bytes too: Busboy would read most charsets, and invalid bytes, as UTF-8 without a word.
      isPartAFile: () => true,
      preservePath: true,
      limits: { parts: limits.parameterCount },
    });
  } catch (error) {
    throw malformed(error);
  }
  try {
    const parameters = emptyHash();
    for (const [name, value] of await readFields(
      source ? Readable.from([source]) : raw,
      parser,
      contentType,
      options,
    )) {
      addParameter(parameters, name, value, limits);
    }
    return parameters;
  } catch (error) {
    uploads.release();
    throw error;
  }
}
