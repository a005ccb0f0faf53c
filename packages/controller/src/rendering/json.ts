import { describeValue } from "@millrace/support";
import { InvalidCallbackError } from "../errors.js";

const MEANINGFUL_IN_HTML = /[<>&\u2028\u2029]/g;
const CALLBACK = /^[A-Za-z_$][\w$]*(?:\.[A-Za-z_$][\w$]*|\[\d+\])*$/;
const LONGEST_CALLBACK = 256;

const escapeCharacter = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A string is taken to be JSON already. The rest is escaped so that it stays data if it is ever read as HTML. */
export function toJson(value: unknown): string {
  if (typeof value === "string") return value;
  return (JSON.stringify(value) ?? "null").replace(MEANINGFUL_IN_HTML, escapeCharacter);
}

export function wrapInCallback(json: string, callback: unknown): string {
  if (typeof callback === "string" && callback.length <= LONGEST_CALLBACK && CALLBACK.test(callback)) {
    // The comment keeps a visitor from choosing the response's first bytes.
    return `/**/${callback}(${json})`;
  }
  throw new InvalidCallbackError(
    `A JSONP callback must be a JavaScript name such as "app.show", of at most ${LONGEST_CALLBACK} characters, ` +
      `not ${describeValue(callback)}.`,
  );
}
