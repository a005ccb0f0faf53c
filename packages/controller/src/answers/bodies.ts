import type { Chunk } from "@millrace/http";
import { ArgumentError, describeValue, isThenable } from "@millrace/support";
import { toXml } from "@millrace/view";
import { InvalidCallbackError } from "../errors.js";
import type { ActionContext } from "../request/action-context.js";
import type { RenderOptions } from "./options.js";

/** A body that needs no template. */
export interface DirectBody {
  readonly format: string;
  readonly body: Chunk | PromiseLike<Chunk>;
}

const MEANINGFUL_IN_HTML = /[<>&\u2028\u2029]/g;
const CALLBACK = /^[A-Za-z_$][\w$]*(?:\.[A-Za-z_$][\w$]*|\[\d+\])*$/;
const LONGEST_CALLBACK = 256;

const escapeCharacter = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** A string is taken to be JSON already. The rest is escaped so that it stays data if it is ever read as HTML. */
function toJson(value: unknown): string {
  if (typeof value === "string") return value;
  return (JSON.stringify(value) ?? "null").replace(MEANINGFUL_IN_HTML, escapeCharacter);
}

function wrapInCallback(json: string, callback: unknown): string {
  if (typeof callback === "string" && callback.length <= LONGEST_CALLBACK && CALLBACK.test(callback)) {
    // The comment keeps a visitor from choosing the response's first bytes.
    return `/**/${callback}(${json})`;
  }
  throw new InvalidCallbackError(
    `A JSONP callback must be a JavaScript name such as "app.show", of at most ${LONGEST_CALLBACK} characters, ` +
      `not ${describeValue(callback)}.`,
  );
}

function textOf(value: unknown, mode: string): string {
  if (typeof value !== "function" && !isThenable(value)) return String(value ?? "");
  throw new ArgumentError(`render's ${mode} must be text, not ${describeValue(value)}. Call it, or await it, first.`);
}

function jsonBody({ json, callback }: RenderOptions): DirectBody {
  if (isThenable(json)) throw new ArgumentError("render's json was given a promise. Await it first.");
  if (callback === undefined || callback === null || callback === "") return { format: "json", body: toJson(json) };
  return { format: "js", body: wrapInCallback(toJson(json), callback) };
}

/** Nothing when `mode` is one that the view engine renders. */
export function directBody(context: ActionContext, mode: string, options: RenderOptions): DirectBody | undefined {
  const value: unknown = options[mode as keyof RenderOptions];
  switch (mode) {
    case "json":
      return jsonBody(options);
    case "xml":
      return { format: "xml", body: toXml(value) };
    case "js":
      return { format: "js", body: textOf(value, mode) };
    case "nothing":
      return { format: "text", body: "" };
    case "plain":
    case "text":
    case "body":
      return options.layout ? undefined : { format: "text", body: textOf(value, mode) };
    default: {
      const renderer = context.environment.renderers.get(mode);
      return renderer && { format: mode, body: renderer(value, context.controller) };
    }
  }
}
