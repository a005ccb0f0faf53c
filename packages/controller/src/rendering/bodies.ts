import type { Chunk } from "@millrace/http";
import { ArgumentError, describeValue, isThenable } from "@millrace/support";
import { toXml } from "@millrace/view";
import type { Exchange } from "../exchange.js";
import { toJson, wrapInCallback } from "./json.js";
import type { RenderOptions } from "./options.js";

/** A body that needs no template. */
export interface DirectBody {
  readonly format: string;
  readonly body: Chunk | PromiseLike<Chunk>;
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
export function directBody(exchange: Exchange, mode: string, options: RenderOptions): DirectBody | undefined {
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
      const renderer = exchange.environment.renderers.get(mode);
      return renderer && { format: mode, body: renderer(value, exchange.controller) };
    }
  }
}
