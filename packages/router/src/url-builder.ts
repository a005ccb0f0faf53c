import { toParam } from "@millrace/model";
import { describeValue } from "@millrace/support";
import { UrlGenerationError } from "./errors.js";
import { escapeFragment } from "./escaping.js";
import { originOf } from "./origin.js";
import { fillParts } from "./path-builder.js";
import { entriesOf, toQuery } from "./query.js";
import type { Route } from "./route.js";
import type { PathParams, UrlContext, UrlOptions } from "./types.js";

/** `"either"` is a path unless the caller's options ask for a host. */
export type UrlForm = "path" | "url" | "either";

const ORIGIN_OPTIONS = ["host", "protocol", "port", "subdomain", "domain", "tldLength"];
const RESERVED = new Set([...ORIGIN_OPTIONS, "anchor", "params", "scriptName", "trailingSlash", "onlyPath"]);

export function anchorOf(anchor: unknown): string {
  const text = anchor === false ? undefined : toParam(anchor);
  return text === undefined ? "" : `#${escapeFragment(text)}`;
}

export function wantsOrigin(form: UrlForm, options: UrlOptions): boolean {
  if (form === "path") return false;
  return options.onlyPath === undefined ? form === "url" || options.host !== undefined : !options.onlyPath;
}

/** The value of each segment, or a sentence on why the route cannot take these options. */
export function segmentValues(
  route: Route,
  options: UrlOptions,
  current: Readonly<PathParams> | undefined,
): Map<string, string> | string {
  const { segments, requiredSegments, defaults } = route.info;
  const values = new Map<string, string>();
  let isTrailing = true;
  for (let index = segments.length - 1; index >= 0; index--) {
    const name = segments[index]!;
    const isRequired = requiredSegments.includes(name);
    const fallback = Object.hasOwn(defaults, name) ? defaults[name] : undefined;
    // As in Rails, the current request fills a segment that is required or comes before one that has a value.
    const recalled = (isRequired || !isTrailing) && current && Object.hasOwn(current, name) ? current[name] : undefined;
    const value = Object.hasOwn(options, name) ? toParam(options[name]) : (recalled ?? fallback);
    if (!value && isRequired) return `it needs a value for "${name}"`;
    if (!value || (!isRequired && isTrailing && value === fallback)) continue;
    const constraint = route.constraints.get(name);
    if (isRequired && constraint && !constraint.whole.test(value)) {
      return `"${name}" must match /${constraint.source}/, and ${describeValue(value)} does not`;
    }
    values.set(name, value);
    if (name !== "format") isTrailing = false;
  }
  return values;
}

function queryOf(route: Route, options: UrlOptions): string {
  const { segments, defaults } = route.info;
  const hasCredentials = Boolean(options.user && options.password);
  const entries = new Map(entriesOf(options.params));
  for (const key of Object.keys(options)) {
    if (RESERVED.has(key) || segments.includes(key) || Object.hasOwn(defaults, key)) continue;
    if (!hasCredentials || (key !== "user" && key !== "password")) entries.set(key, options[key]);
  }
  const query = entries.size > 0 ? toQuery([...entries]) : "";
  return query && `?${query}`;
}

/** A segment may share its name with an option, as in `/sites/:domain`; it is then only a segment. */
function urlOptionsOf({ info }: Route, options: UrlOptions): UrlOptions {
  const merged: UrlOptions = { ...info.defaults, ...options };
  for (const name of info.segments) merged[name] = undefined;
  return merged;
}

export function buildUrl(route: Route, given: UrlOptions, context: UrlContext, form: UrlForm): string {
  const options = context.defaults ? { ...context.defaults, ...given } : given;
  const values = segmentValues(route, options, context.current?.params);
  if (typeof values === "string") {
    const { name, pattern } = route.info;
    throw new UrlGenerationError(`Cannot make a URL for the route ${name ? `${name}, ` : ""}${pattern}: ${values}.`);
  }
  const own = urlOptionsOf(route, options);
  let path = fillParts(route.parts, values) || "/";
  if (own.scriptName) path = own.scriptName.replace(/\/$/, "") + path;
  if (own.trailingSlash && !path.endsWith("/") && !values.has("format")) path += "/";
  const origin = wantsOrigin(form, form === "either" ? given : own) ? originOf(own, context) : "";
  return origin + path + queryOf(route, options) + anchorOf(own.anchor);
}
