import { describeValue } from "@millrace/support";
import { RouteDefinitionError } from "./errors.js";
import type { ConstraintValue, RequestTest } from "./mapper-types.js";
import { PathMatcher } from "./path-matcher.js";
import { isSegment, type Part, parsePattern, segmentsOf } from "./pattern.js";
import { functionTest, propertyTest, REQUEST_PROPERTIES } from "./request-constraints.js";
import type { Scope } from "./scope.js";
import { type SegmentConstraint, segmentConstraint } from "./segment-constraint.js";
import type { Endpoint, PathParams, RouteInfo, RouteMatch, RouteRequest } from "./types.js";

export interface RouteDefinition {
  readonly name: string | undefined;
  readonly verbs: readonly string[];
  readonly endpoint: Endpoint;
  /** Holds the route's whole path and its own options. */
  readonly scope: Scope;
}

/** A fixed constraint on one of these is also a default, so that the route's URLs lead back to it. */
const ORIGIN_PROPERTIES = ["protocol", "subdomain", "domain", "host", "port"];

function withFormatSuffix({ path, format }: Scope): string {
  if (format === false || /:format\b/.test(path)) return path;
  if (!parsePattern(path).some(({ kind }) => kind !== "optional")) return path;
  return path + (format === true ? ".:format" : "(.:format)");
}

export class Route {
  readonly info: RouteInfo;
  readonly parts: readonly Part[];
  readonly constraints = new Map<string, SegmentConstraint>();
  readonly isMount: boolean;
  readonly #tests: RequestTest[];
  #matcher: PathMatcher | undefined;

  constructor({ name, verbs, endpoint, scope }: RouteDefinition) {
    const path = withFormatSuffix(scope);
    const pattern = path || "/";
    this.parts = parsePattern(path);
    this.isMount = endpoint.kind === "handler" && endpoint.isMounted;
    this.#tests = [];
    const segments = segmentsOf(this.parts).map((segment) => segment.name);
    const defaults: PathParams = typeof scope.format === "string" ? { format: scope.format } : {};
    const described: Record<string, string> = {};
    const given: Record<string, ConstraintValue> = { ...scope.constraints };
    if (scope.format !== undefined && typeof scope.format !== "boolean") given.format ??= scope.format;
    for (const [key, value] of Object.entries(given)) {
      if (segments.includes(key)) this.constraints.set(key, segmentConstraint(key, value));
      else if (!REQUEST_PROPERTIES.includes(key)) continue;
      else {
        this.#tests.push(propertyTest(key, value));
        const isFixed = typeof value === "string" || typeof value === "number";
        if (isFixed && ORIGIN_PROPERTIES.includes(key)) defaults[key] = String(value);
      }
      described[key] = String(value);
    }
    this.#tests.push(...scope.tests.map((test) => functionTest(test, pattern)));
    this.info = {
      name,
      verbs,
      pattern,
      segments,
      requiredSegments: this.parts.filter(isSegment).map((segment) => segment.name),
      defaults: { ...defaults, ...scope.defaults },
      constraints: described,
      endpoint,
    };
    // Constraints that cannot be combined should fail at boot; any other route is compiled at its first request.
    if (this.constraints.size > 0) this.#compile();
  }

  /** `path` is normalised, and empty for the root. */
  match(path: string, request: RouteRequest | undefined): RouteMatch | undefined {
    const { info } = this;
    const params = { ...info.defaults };
    const length = (this.#matcher ?? this.#compile()).match(path, params);
    if (length === -1) return undefined;
    for (const test of this.#tests) {
      if (!request || !test(request, params)) return undefined;
    }
    const mount = this.isMount ? { path: path.slice(0, length), rest: path.slice(length) || "/" } : undefined;
    return { route: info, endpoint: info.endpoint, params, mount };
  }

  #compile(): PathMatcher {
    try {
      this.#matcher = new PathMatcher(this.parts, this.constraints, this.isMount);
      return this.#matcher;
    } catch (cause) {
      throw new RouteDefinitionError(
        `The constraints of ${describeValue(this.info.pattern)} cannot be combined. ` +
          "Give their groups different names, and the u flag to all or none.",
        { cause },
      );
    }
  }
}
