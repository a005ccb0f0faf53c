import { ArgumentError, describeValue } from "@millrace/support";
import type { Response } from "./response.js";

/** Whether the browser saves a download, or shows it. */
export type Disposition = "attachment" | "inline";

/** What the browser is told of a download. */
export interface DownloadOptions {
  /** The name that the browser offers to save the file under. */
  readonly filename?: string;
  /** A media type or a format's name. By default it follows from `filename`. */
  readonly type?: string;
  /** `"attachment"` by default. `null` sends no Content-Disposition. */
  readonly disposition?: Disposition | null;
}

/** Letters that do not split into a plain letter and an accent. */
const SPELLINGS: Record<string, string> = {
  ...{ ß: "ss", æ: "ae", Æ: "AE", œ: "oe", Œ: "OE", ø: "o", Ø: "O", þ: "th", Þ: "Th", "×": "x" },
  ...{ ð: "d", Ð: "D", đ: "d", Đ: "D", ł: "l", Ł: "L", ħ: "h", Ħ: "H", ı: "i" },
};

function toAscii(name: string): string {
  return name.normalize().replace(/[^\0-\x7f]/gu, (character) => {
    return SPELLINGS[character] ?? /^[a-z]/i.exec(character.normalize("NFD"))?.[0] ?? "?";
  });
}

function percentEncode(character: string): string {
  return Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** Gives the name twice: in ASCII for old clients, and exactly, as RFC 6266 describes. */
export function contentDisposition(disposition: Disposition, filename?: string): string {
  if (disposition !== "attachment" && disposition !== "inline") {
    throw new ArgumentError(`disposition must be "attachment" or "inline", not ${describeValue(disposition)}.`);
  }
  if (!filename) return disposition;
  const ascii = toAscii(filename).replace(/[^\w !#$+.^`|~-]/g, percentEncode);
  const exact = filename.replace(/[^\w!#$&+.^`|~-]/gu, percentEncode);
  return `${disposition}; filename="${ascii}"; filename*=UTF-8''${exact}`;
}

/** Sets the headers of a download. */
export function describeDownload(response: Response, options: DownloadOptions = {}): void {
  const { formats } = response.request.settings;
  const { filename, type = formats.typeOfFile(filename ?? ""), disposition = "attachment" } = options;
  if (!type.includes("/")) formats.assertKnown(type);
  response.setHeader("content-type", formats.typeOf(type) ?? type);
  if (disposition !== null) response.setHeader("content-disposition", contentDisposition(disposition, filename));
}
