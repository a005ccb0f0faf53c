import { createReadStream, type ReadStream } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { decodeText, describeValue, EncodingError } from "@millrace/support";
import { BadRequestError } from "../errors.js";
import { charsetOf } from "./charsets.js";

/** What an `UploadedFile` is made from. */
export interface UploadedFileDetails {
  /** The name on the visitor's machine. */
  readonly originalFilename: string;
  /** The media type that the visitor declared. */
  readonly contentType: string;
  /** In bytes. */
  readonly size: number;
  /** The file that holds the content. */
  readonly path: string;
}

/** A file from a multipart form. It is removed when the request ends, so keep it with `saveTo`. */
export class UploadedFile {
  /** The name on the visitor's machine, without folders. The visitor chose it, as they did `contentType`. */
  readonly originalFilename: string;
  /** The media type that the visitor declared, which need not be true. */
  readonly contentType: string;
  /** In bytes. */
  readonly size: number;
  /** The temporary file. */
  readonly path: string;

  constructor({ originalFilename, contentType, size, path }: UploadedFileDetails) {
    this.originalFilename = originalFilename;
    this.contentType = contentType;
    this.size = size;
    this.path = path;
  }

  /** The whole content. */
  read(): Promise<Buffer> {
    return readFile(this.path);
  }

  /** The content as text. A byte-order mark decides the encoding, then `encoding`, then `contentType`, then UTF-8. */
  async text(encoding?: string): Promise<string> {
    try {
      return decodeText(await this.read(), encoding ?? charsetOf(this.contentType));
    } catch (error) {
      if (!(error instanceof EncodingError)) throw error;
      const name = describeValue(this.originalFilename);
      throw new BadRequestError(`The file ${name} cannot be read: ${error.message}. Save it as UTF-8.`, {
        cause: error,
      });
    }
  }

  /** The content as a stream, for a file too large to hold. */
  stream(): ReadStream {
    return createReadStream(this.path);
  }

  /** Copies the file to `destination`, making its folder if need be. */
  async saveTo(destination: string): Promise<void> {
    await mkdir(dirname(destination), { recursive: true });
    // copyFile would pass on the temporary file's mode, which lets no other user read it.
    await writeFile(destination, this.stream());
  }

  /** Leaves out the temporary path, which is no visitor's business. */
  toJSON(): Omit<UploadedFileDetails, "path"> {
    return { originalFilename: this.originalFilename, contentType: this.contentType, size: this.size };
  }
}
