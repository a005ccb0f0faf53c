import { BadRequestError } from "../errors.js";
import type { Limits } from "../limits.js";
import { decodeParameter } from "./charsets.js";
import { addParameter, tooManyParameters } from "./nesting.js";
import { emptyHash, type ParamHash } from "./values.js";

const NEEDS_DECODING = /[%+\x80-\xff]/;
const STRAY_PERCENT = /%(?![\da-f]{2})/i;
const PERCENT = 0x25;
const PLUS = 0x2b;
const SPACE = 0x20;

const hexValue = (digit: number): number => (digit & 0xf) + (digit > 0x39 ? 9 : 0);

function decodeComponent(text: string, charset: string | undefined): string {
  if (charset === undefined && !NEEDS_DECODING.test(text)) return text;
  if (STRAY_PERCENT.test(text)) {
    throw new BadRequestError('A parameter has a "%" that two hex digits do not follow. Send a percent sign as %25.');
  }
  const bytes = Buffer.from(text, "latin1");
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (byte === PERCENT) bytes[length++] = hexValue(bytes[++at]!) * 16 + hexValue(bytes[++at]!);
    else bytes[length++] = byte === PLUS ? SPACE : byte;
  }
  return decodeParameter(bytes.subarray(0, length), charset);
}

/** Parses a query or a form. `text` has one character for each byte, as Node gives a URL. */
export function parseUrlEncoded(text: string, limits: Limits, charset?: string): ParamHash {
  const parameters = emptyHash();
  let count = 0;
  for (let start = 0; start < text.length; ) {
    const separator = text.indexOf("&", start);
    const pair = text.slice(start, separator === -1 ? text.length : separator);
    start += pair.length + 1;
    if (pair === "") continue;
    if (++count > limits.parameterCount) throw tooManyParameters(limits);
    const equals = pair.indexOf("=");
    const name = decodeComponent(equals === -1 ? pair : pair.slice(0, equals), charset);
    addParameter(parameters, name, equals === -1 ? null : decodeComponent(pair.slice(equals + 1), charset), limits);
  }
  return parameters;
}
