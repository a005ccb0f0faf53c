import FindMyWay from "find-my-way";
import { PathTooLongError } from "./errors.js";
import { upperCaseEscapes } from "./escaping.js";
import type { Route } from "./route.js";
import { outlineOf, shapesOf } from "./shapes.js";
import type { RouteMatch, RouteRequest } from "./types.js";

const LONGEST_PATH = 8192;

interface Candidate {
  readonly order: number;
  readonly route: Route;
}

/** The routes of one shape, in the order they were declared. */
type Bucket = Candidate[];

type Tree = FindMyWay.Instance<FindMyWay.HTTPVersion.V1>;
type Strategy = FindMyWay.ConstraintStrategy<FindMyWay.HTTPVersion.V1>;

/**
 * find-my-way stops at the most specific shape, but the first declared route may have another. This constraint
 * notes each shape that a search reaches and then refuses it, so that one search finds them all.
 */
const collectBuckets: Strategy = {
  name: "buckets",
  storage() {
    let bucket: Bucket;
    return {
      set(own: unknown): void {
        bucket = own as Bucket;
      },
      get(found: unknown): null {
        // While the shape is being added, find-my-way asks with the bucket itself, before `set`.
        if (bucket) (found as Bucket[]).push(bucket);
        return null;
      },
    };
  },
  validate(): void {},
  deriveConstraint: (): string => "",
};

function normalize(path: string): string {
  let normal = path.includes("//") ? path.replace(/\/+/g, "/") : path;
  if (normal.endsWith("/")) normal = normal.slice(0, -1);
  return normal.includes("%") ? upperCaseEscapes(normal) : normal;
}

function answers({ verbs }: Route["info"], method: string): boolean {
  return verbs.length === 0 || verbs.includes(method) || (method === "HEAD" && verbs.includes("GET"));
}

export class Recognizer {
  readonly #tree: Tree = FindMyWay({ maxParamLength: LONGEST_PATH, constraints: { buckets: collectBuckets } });

  constructor(routes: readonly Route[]) {
    const buckets = new Map<string, Bucket>();
    for (const [order, route] of routes.entries()) {
      for (const shape of shapesOf(route)) {
        if (!buckets.has(shape)) buckets.set(shape, []);
        buckets.get(shape)!.push({ order, route });
      }
    }
    // Methods are checked with the rest of a route, so one tree serves them all.
    for (const [shape, bucket] of buckets) this.#tree.on("GET", shape, { constraints: { buckets: bucket } }, () => {});
  }

  recognize(method: string, rawPath: string, request: RouteRequest | undefined): RouteMatch | undefined {
    if (rawPath.length > LONGEST_PATH) {
      throw new PathTooLongError(`The path is longer than ${LONGEST_PATH} characters.`);
    }
    if (!rawPath.startsWith("/")) return undefined;
    const path = normalize(rawPath);
    for (const { route } of this.#candidatesFor(path, method)) {
      const match = answers(route.info, method) && route.match(path, request);
      if (match) return match.mount ? keepTrailingSlash(match, rawPath) : match;
    }
    return undefined;
  }

  #candidatesFor(path: string, method: string): readonly Candidate[] {
    const found: Bucket[] = [];
    this.#tree.find("GET", outlineOf(path) || "/", { buckets: found });
    if (found.length === 1 && method !== "HEAD") return found[0]!;
    const candidates = ([] as Bucket).concat(...found).sort((a, b) => a.order - b.order);
    if (method !== "HEAD") return candidates;
    // As in Rails, GET routes answer HEAD only when no route takes HEAD itself.
    const takesHead = ({ route }: Candidate): boolean => route.info.verbs.includes("HEAD");
    return [...candidates.filter(takesHead), ...candidates.filter((candidate) => !takesHead(candidate))];
  }
}

/** A mounted app may tell `/docs/` from `/docs`, and redirect from one to the other. */
function keepTrailingSlash(match: RouteMatch, rawPath: string): RouteMatch {
  const { path, rest } = match.mount!;
  return rawPath.endsWith("/") && rest !== "/" ? { ...match, mount: { path, rest: `${rest}/` } } : match;
}
