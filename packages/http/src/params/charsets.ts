import { isUtf8 } from "node:buffer";
import { decodeAs, describeValue, isKnownEncoding } from "@millrace/support";
import { BadRequestError, UnsupportedMediaTypeError } from "../errors.js";

const CHARSET = /;\s*charset="?([^";\s]*)/i;

/** The charset that a Content-Type declares, or `undefined` for UTF-8. An unknown one is refused. */
export function charsetOf(contentType: string | undefined): string | undefined {
  const charset = CHARSET.exec(contentType ?? "")?.[1]?.toLowerCase();
  if (!charset || charset === "utf-8" || charset === "utf8") return undefined;
  if (isKnownEncoding(charset)) return charset;
  throw new UnsupportedMediaTypeError(`The charset ${describeValue(charset)} is not supported. Send UTF-8.`);
}

export function notText(charset = "utf-8"): BadRequestError {
  return new BadRequestError(
    `The request holds text that is not valid ${charset.toUpperCase()}. Send UTF-8, or declare the charset in Content-Type.`,
  );
}

export function decodeParameter(bytes: Buffer, charset: string | undefined): string {
  if (charset === undefined) {
    if (isUtf8(bytes)) return bytes.toString();
    throw notText();
  }
  try {
    return decodeAs(bytes, charset);
  } catch {
    throw notText(charset);
  }
}
