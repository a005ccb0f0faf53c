import { toParam } from "@millrace/model";
import { assertNotFromRequest, isPlainObject } from "@millrace/support";
import { UrlGenerationError } from "./errors.js";
import { encodeSegment } from "./path-builder.js";
import { isSegment, type SegmentPart } from "./pattern.js";
import type { Route } from "./route.js";
import type { UrlContext, UrlOptions } from "./types.js";
import { buildUrl, type UrlForm } from "./url-builder.js";

/** Makes one named route's URLs from a helper's arguments. */
export class NamedRoute {
  readonly route: Route;
  /** The path with no optional part, as the text around each required segment. */
  readonly #texts: string[] = [""];
  readonly #segments: SegmentPart[] = [];
  /** True when the required segments alone decide the path. */
  readonly #isPlain: boolean;

  constructor(route: Route) {
    this.route = route;
    for (const part of route.parts) {
      if (part.kind === "text") this.#texts[this.#texts.length - 1] += part.text;
      if (!isSegment(part)) continue;
      this.#segments.push(part);
      this.#texts.push("");
    }
    const { segments, requiredSegments } = route.info;
    this.#isPlain =
      requiredSegments.every((name, index) => name === segments[index] && !route.constraints.has(name)) &&
      route.parts.length > 0;
  }

  /** The short way, for `postPath(post)`: one value for each required segment, and no options. */
  plainPath(args: readonly unknown[]): string | undefined {
    const segments = this.#segments;
    if (!this.#isPlain || args.length !== segments.length) return undefined;
    let path = this.#texts[0]!;
    for (let index = 0; index < segments.length; index++) {
      const arg = args[index];
      const value = isPlainObject(arg) ? undefined : toParam(arg);
      if (!value) return undefined;
      path += encodeSegment(segments[index]!, value) + this.#texts[index + 1];
    }
    return path || "/";
  }

  build(args: readonly unknown[], context: UrlContext, form: UrlForm): string {
    const last = args.at(-1);
    if (!Array.isArray(last)) assertNotFromRequest(last, `The URL helper for ${this.route.info.name}`);
    const hasOptions = isPlainObject(last);
    const options: UrlOptions = hasOptions ? { ...last } : {};
    const values = hasOptions ? args.slice(0, -1) : args;
    const names = this.#namesFor(values.length, options, context);
    for (const [index, value] of values.entries()) {
      if (index < names.length) options[names[index]!] = value;
      else if (value !== undefined && value !== null) {
        const { name, pattern } = this.route.info;
        throw new UrlGenerationError(`The route ${name}, ${pattern}, was given more values than it has segments.`);
      }
    }
    return buildUrl(this.route, options, context, form);
  }

  /** The segments that `count` values fill. When they are too few for all, those with another source are passed over. */
  #namesFor(count: number, options: UrlOptions, context: UrlContext): string[] {
    const { segments, requiredSegments, defaults } = this.route.info;
    const open = segments.filter((name) => !Object.hasOwn(options, name));
    if (count >= open.filter((name) => name !== "format").length) return open;
    const unset = open.filter((name) => !Object.hasOwn(defaults, name) && context.defaults?.[name] === undefined);
    const required = unset.filter((name) => requiredSegments.includes(name));
    if (count > required.length) return count > unset.length ? open : unset;
    // Under "/:locale", postPath(post) means the post, and the request supplies the locale.
    const current = context.current?.params ?? {};
    let first = 0;
    while (required.length - first > count && Object.hasOwn(current, required[first]!)) first++;
    return required.slice(first);
  }
}
