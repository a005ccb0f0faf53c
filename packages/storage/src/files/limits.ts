import type { Errors } from "@millrace/model";
import { ArgumentError, assertKnownOptions, describeValue } from "@millrace/support";
import type { IncomingFile } from "./incoming.js";

/** What `hasOneAttached` accepts. A file outside these limits is a validation error. */
export interface AttachmentOptions {
  /** In bytes, or with a unit, such as `"5MB"`; a KB is 1,024 bytes. The app's `limits.uploadSize` holds as well. */
  readonly maxSize?: number | `${number}${"KB" | "MB" | "GB"}`;
  /** Such as `["image/png", "video/*"]`. SVG, which can hold a script, is allowed only by its full name. */
  readonly contentTypes?: readonly string[];
  /** Makes a record without a file invalid. */
  readonly required?: boolean;
}

/** What `hasManyAttached` accepts. */
export interface AttachmentsOptions extends AttachmentOptions {
  /** How many files a record may have. Default: 1,000. */
  readonly maxCount?: number;
}

const UNITS = { KB: 2 ** 10, MB: 2 ** 20, GB: 2 ** 30 };
const ONE: ReadonlySet<string> = new Set(["maxSize", "contentTypes", "required"]);
const MANY: ReadonlySet<string> = new Set([...ONE, "maxCount"]);

function bytesIn(size: unknown): number {
  const [, digits, unit] = /^(\d+(?:\.\d+)?)([KMG]B)$/.exec(String(size)) ?? [];
  const bytes = unit ? Number(digits) * UNITS[unit as keyof typeof UNITS] : size;
  if (typeof bytes === "number" && bytes > 0) return bytes;
  throw new ArgumentError(`maxSize must be a number of bytes, or a size such as "5MB", not ${describeValue(size)}.`);
}

function sizeInWords(bytes: number): string {
  const [unit, size] = Object.entries(UNITS).findLast(([, each]) => bytes >= each) ?? ["bytes", 1];
  return `${Math.floor((100 * bytes) / size) / 100} ${unit}`;
}

export class Limits {
  readonly #options: AttachmentsOptions;
  readonly #maxBytes: number;

  constructor(options: AttachmentsOptions, isList: boolean) {
    assertKnownOptions(options, isList ? MANY : ONE, isList ? "hasManyAttached" : "hasOneAttached");
    const { contentTypes = [], maxCount = 1, maxSize = Number.POSITIVE_INFINITY } = options;
    if (!Array.isArray(contentTypes) || !contentTypes.every((type) => /^[a-z]+\/(?:\*|[\w.+-]+)$/.test(type))) {
      throw new ArgumentError('contentTypes must be a list such as ["image/png", "video/*"].');
    }
    if (!Number.isInteger(maxCount) || maxCount < 1)
      throw new ArgumentError("maxCount must be a whole number from 1 up.");
    this.#options = options;
    this.#maxBytes = bytesIn(maxSize);
  }

  /** `count` is how many files the record would have. */
  async check(errors: Errors, name: string, files: readonly IncomingFile[], count: number): Promise<void> {
    const { required, maxCount = 1000 } = this.#options;
    if (required && count === 0) errors.add(name, "blank");
    if (files.length > 0 && count > maxCount) errors.add(name, "tooMany", { count: maxCount });
    if (files.some(({ byteSize }) => byteSize > this.#maxBytes))
      errors.add(name, "fileTooLarge", { size: sizeInWords(this.#maxBytes) });
    for (const file of files)
      if (!this.#allows(await file.contentType())) return errors.add(name, "fileTypeNotAllowed");
  }

  #allows(type: string): boolean {
    const family = type === "image/svg+xml" ? type : type.replace(/\/.*/, "/*");
    return this.#options.contentTypes?.some((each) => each === type || each === family) ?? true;
  }
}
