import { Buffer } from "node:buffer";

/** Unlike `encodeURIComponent`, this takes a lone surrogate (as U+FFFD) and encodes every character it is given. */
function percentEncode(text: string): string {
  return Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
}

function escaperOf(unsafe: RegExp): (text: string) => string {
  const everyRun = new RegExp(`${unsafe.source}+`, "g");
  return (text: string): string => (unsafe.test(text) ? text.replace(everyRun, percentEncode) : text);
}

export const escapeSegment = escaperOf(/[^\w\-.~!$&'()*+,;=:@]/);

export const escapePath = escaperOf(/[^\w\-.~!$&'()*+,;=:@/]/);

export const escapeFragment = escaperOf(/[^\w\-.~!$&'()*+,;=:@/?]/);

export const escapeComponent = escaperOf(/[^\w\-.~]/);

/** Encodes only what no URL may hold, so escapes and delimiters stay as they are. */
export const escapeUrl = escaperOf(/[^\w\-.~!$&'()*+,;=:@/?#%[\]]/);

export function escapeQueryValue(text: string): string {
  return escapeComponent(text).replaceAll("%20", "+");
}

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

export function upperCaseEscapes(path: string): string {
  return path.replace(/%[\da-f]{2}/gi, (sequence) => sequence.toUpperCase());
}
