import { decodeText } from "@millrace/support";
import { BadRequestError } from "../errors.js";
import { type Limits, pastLimit } from "../limits.js";
import { notText } from "./charsets.js";
import { tooDeep } from "./nesting.js";
import { emptyHash, isHash, type ParamData, type ParamHash } from "./values.js";

/** Checks the depth, and drops nulls from lists as a form's `ids[]` without a value is dropped. */
function tidy(value: ParamData, depth: number, limits: Limits): ParamData {
  if (!Array.isArray(value) && !isHash(value)) return value;
  if (depth > limits.depth) throw tooDeep(limits);
  if (Array.isArray(value)) return value.filter((each) => each !== null).map((each) => tidy(each, depth + 1, limits));
  for (const key of Object.keys(value)) value[key] = tidy(value[key]!, depth + 1, limits);
  return value;
}

/** Turns parsed JSON into parameters. Anything but an object goes under `_json`. */
export function adoptJson(json: unknown, limits: Limits): ParamHash {
  const data = tidy(json as ParamData, 1, limits);
  return isHash(data) ? data : { _json: data };
}

/** Measures the text first, because a few megabytes of brackets would parse into hundreds of megabytes. */
function assertModest(text: string, limits: Limits): void {
  let depth = 0;
  let values = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === "\\") at++;
    } else if (character === "[" || character === "{") {
      values++;
      if (++depth > limits.depth) throw tooDeep(limits);
    } else if (character === "]" || character === "}") depth--;
    else if (character === ",") values++;
    if (values > limits.jsonValueCount) {
      throw new BadRequestError(pastLimit("The JSON body has more values", "jsonValueCount", limits));
    }
  }
}

const LONG_NUMBER = /\d{16}/;
const STRING_PART_OR_NUMBER = /\\.|"|-?\d[\d.e+-]*/gi;

/** Quotes each integer that a number would round, such as a 64-bit id, so that its digits arrive as text. */
function quoteLongIntegers(text: string): string {
  let isInString = false;
  return text.replace(STRING_PART_OR_NUMBER, (token) => {
    if (token === '"') isInString = !isInString;
    const isRounded = !isInString && token.length > 15 && /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
    return isRounded ? `"${token}"` : token;
  });
}

function decode(bytes: Buffer, charset: string | undefined): string {
  try {
    return decodeText(bytes, charset);
  } catch {
    throw notText(charset);
  }
}

export function parseJson(bytes: Buffer, charset: string | undefined, limits: Limits): ParamHash {
  const text = decode(bytes, charset);
  if (text === "") return emptyHash();
  assertModest(text, limits);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the body, which may hold a password.
    const position = / at position \d+/.exec(String(error))?.[0] ?? "";
    throw new BadRequestError(`The request's body is not valid JSON${position}.`);
  }
  return adoptJson(LONG_NUMBER.test(text) ? JSON.parse(quoteLongIntegers(text)) : json, limits);
}
