import type { UrlTarget } from "@millrace/router";
import { ArgumentError, describeValue } from "@millrace/support";
import type { ActionContext } from "../request/action-context.js";

/** Browsers read a backslash as a slash, so one left as it is could hide the real host. */
const NEEDS_ENCODING = /[^!-[\]-~]+/g;

/** A target as a `Location` header spells it. A path stays a path. */
export function locationOf(context: ActionContext, target: UrlTarget): string {
  if (target === null || target === undefined || target === "") {
    throw new ArgumentError(`A location must be a URL, a path, a record or URL options, not ${describeValue(target)}.`);
  }
  const url = typeof target === "string" || target instanceof URL ? String(target) : context.routes.urlFor(target);
  return url
    .replace(/[\0\r\n]/g, "")
    .replace(NEEDS_ENCODING, (text) => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&"));
}
