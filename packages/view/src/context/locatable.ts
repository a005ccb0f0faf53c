import { ArgumentError, describeValue, isThenable, type MaybePromise } from "@millrace/support";
import type { Markup } from "../markup/index.js";
import { hostOf, later, type RunningView } from "./view.js";

/** The key of the method by which an object, such as an attachment, says where it is served. */
export const LOCATION: unique symbol = Symbol.for("millrace.location");

/** What the link and asset helpers take in place of a URL. */
export interface Locatable {
  /** A path from the app's root, such as `/millrace/storage/…`. */
  [LOCATION](): MaybePromise<string>;
}

export function isLocatable(value: unknown): value is Locatable {
  return typeof value === "object" && value !== null && LOCATION in value;
}

/** Puts the prefix of a mounted app before a path from its root, unless that starts with it already. */
export function belowBasePath(view: RunningView, path: string): string {
  const basePath = hostOf(view).request?.basePath;
  return !basePath || path.startsWith(`${basePath}/`) ? path : basePath + path;
}

/** The object's URL; markup that is still pending when the object answers with a promise. */
export function locationOf(view: RunningView, target: Locatable, needsHost: boolean): string | Markup {
  const { request, needsFullUrls } = hostOf(view);
  const origin = request && (needsHost || needsFullUrls) ? `${request.protocol}://${request.host}` : "";
  const complete = (path: unknown): string => {
    if (typeof path === "string" && /^\/(?![/\\])/.test(path)) return origin + (request?.basePath ?? "") + path;
    throw new ArgumentError(
      `An object's location must be a path that starts with one "/", not ${describeValue(path)}.`,
    );
  };
  const path = target[LOCATION]();
  return isThenable(path) ? later(view, path, complete) : complete(path);
}
