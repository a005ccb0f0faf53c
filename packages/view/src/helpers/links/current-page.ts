import { unescape as percentDecode } from "node:querystring";
import { ArgumentError, assertNotFromRequest, isPlainObject } from "@millrace/support";
import { hostOf, type RunningView } from "../../context/view.js";
import { optionChecker } from "../arguments.js";
import { pathFor, type UrlTarget } from "./url-target.js";

export interface CurrentPageOptions {
  /** Compares the query even when the target has none. */
  checkParameters?: boolean;
  /** The request methods that count. The default is GET and HEAD. */
  method?: string | readonly string[];
}

const checked = optionChecker<CurrentPageOptions>("isCurrentPage", ["checkParameters", "method"]);

const comparable = (url: string): string => percentDecode(url).replace(/^([^?]*)\/(?=\?|$)/, "$1");

/** Whether the request is for this target. The query counts only if the target has one. */
export function isCurrentPage(this: RunningView, target: UrlTarget, options?: CurrentPageOptions): boolean {
  if (isPlainObject(target) && "checkParameters" in target) {
    assertNotFromRequest(target, "isCurrentPage");
    const { checkParameters, ...route } = target;
    return isCurrentPage.call(this, route, { checkParameters: Boolean(checkParameters), ...options });
  }
  const { checkParameters, method = "get" } = checked(options);
  const { request } = hostOf(this);
  if (!request) throw new ArgumentError("isCurrentPage needs a request, and this render has none.");
  const methods = [method].flat().map((each) => each.toUpperCase());
  if (!methods.includes(request.method) && !(request.method === "HEAD" && methods.includes("GET"))) return false;
  const url = pathFor(this, target);
  const origin = /^\w+:\/\//.test(url) ? `${request.protocol}://${request.host}` : "";
  return (
    comparable(url) === comparable(origin + (checkParameters || url.includes("?") ? request.fullPath : request.path))
  );
}
