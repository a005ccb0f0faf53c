import type { Chunk, Request } from "@millrace/http";
import type { Recording } from "@millrace/view";
import { type CacheKey, InternalKey, spellKey } from "./keys.js";
import { formatOfPath, normalPath } from "./pages/names.js";

/** How a stored view gets its layout: by name, `true` or `undefined` for the controller's, or `false` for none. */
export interface LayoutChoices {
  readonly layout: string | boolean | undefined;
  readonly stream: boolean | undefined;
}

/** One cached answer. Its content is finished bytes, or a recording that each visitor's values complete. */
export interface CachedAction {
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly templates: Recording["templates"];
  readonly content:
    | { readonly body: Chunk; readonly etag: string }
    | ({ readonly recording: Recording; readonly format: string } & LayoutChoices);
}

/** Where an action's entries live, which is what `expireAction` names. */
export interface ActionPlace {
  readonly host: string;
  readonly path: string;
  readonly query: string;
}

export interface ActionScope {
  readonly release: string;
  /** The action, unless `cachePath` chose the place, which several actions may then share. */
  readonly owner: string;
  readonly locale: string;
  readonly timeZone: string;
  readonly query: boolean | readonly string[];
  readonly hasLayout: boolean;
  readonly varyBy: CacheKey;
}

const withoutExtension = (path: string): string => path.slice(0, path.lastIndexOf("."));

const tagOf = (host: string, path: string, format = ""): string =>
  new InternalKey(`action ${host} ${path.includes("%") ? respelled(path) : path} ${format}`).text;

/** Browsers and URL helpers differ in what they escape. */
function respelled(path: string): string {
  return path.replace(/%[\da-f]{2}/gi, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    return /[\w.~!$&'()*+,;=:@-]/.test(character) ? character : escaped.toUpperCase();
  });
}

/** The place of a URL or a path; a bare name counts as a path. */
export function placeOf(location: string, request: Request): ActionPlace {
  const isAbsolute = /^https?:\/\//i.test(location) && URL.canParse(location);
  const url = new URL(isAbsolute ? location : `http://host/${location.replace(/^\/+/, "")}`);
  return { host: isAbsolute ? url.host : request.hostWithPort, path: normalPath(url.pathname), query: url.search };
}

export function placeOfRequest(request: Request): ActionPlace {
  const path = normalPath(request.path);
  const { format } = request.pathParameters;
  const hasSuffix = typeof format === "string" && path.endsWith(`.${format}`);
  return { host: request.hostWithPort, path: hasSuffix ? normalPath(withoutExtension(path)) : path, query: "" };
}

function queryOf(request: Request, query: ActionScope["query"]): string {
  if (typeof query === "boolean") return query ? request.queryString : "";
  return JSON.stringify(query.map((name) => request.queryParameters[name]));
}

export function actionKey(request: Request, place: ActionPlace, scope: ActionScope): string {
  const { release, owner, locale, timeZone, hasLayout, varyBy } = scope;
  const parts = [release, owner, request.protocol, place.host, place.path, place.query, queryOf(request, scope.query)];
  const text = JSON.stringify([...parts, request.formats, request.variant, locale, timeZone, hasLayout]);
  return new InternalKey(`action ${text}${spellKey(varyBy)}`).text;
}

export function actionTags({ host, path }: ActionPlace, format: string | undefined): string[] {
  return [tagOf(host, path), tagOf(host, path, format ?? "unknown")];
}

/** A place without a format stands for every format. */
export function tagsToExpire({ host, path }: ActionPlace, request: Request): string[] {
  const format = formatOfPath(path, request.settings.formats);
  return format === undefined ? [tagOf(host, path)] : [tagOf(host, path), tagOf(host, withoutExtension(path), format)];
}
