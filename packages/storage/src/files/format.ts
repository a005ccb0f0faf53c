import { MillraceError } from "@millrace/support";
import { isKey } from "../stores/store.js";

/** What a record's column holds about one file. */
export interface FileData {
  readonly key: string;
  readonly filename: string;
  readonly contentType: string;
  readonly byteSize: number;
}

const VERSION = 1;

/** `{"version":1,"files":[…]}`, the same for one file as for many, or NULL for none. */
export const encodeFiles = (files: readonly FileData[]): string | null =>
  files.length === 0 ? null : JSON.stringify({ version: VERSION, files });

export function isFileData(value: unknown): value is FileData {
  const { key, filename, contentType, byteSize } = Object(value);
  return (
    isKey(key) && typeof filename === "string" && typeof contentType === "string" && Number.isSafeInteger(byteSize)
  );
}

function parsed(text: unknown): { version?: unknown; files?: unknown } {
  try {
    return Object(JSON.parse(String(text)));
  } catch {
    return {};
  }
}

/** What cannot be read is an error, since to take it for no file would let the next save lose the files. */
export function decodeFiles(text: unknown, where: string): FileData[] {
  if (text === null || text === undefined) return [];
  const { version, files } = parsed(text);
  if (version === VERSION && Array.isArray(files) && files.every(isFileData)) return files;
  const isNewer = typeof version === "number" && version > VERSION;
  throw new MillraceError(
    `${where} ${isNewer ? "was written by a newer Millrace. Upgrade it" : "does not hold attachments"}.`,
  );
}
