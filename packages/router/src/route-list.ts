import { camelize } from "@millrace/model";
import { describeValue, didYouMean } from "@millrace/support";
import { RouteDefinitionError } from "./errors.js";
import type { ResourceOptions, RouteMapper, SharedOptions } from "./mapper-types.js";
import { REQUEST_PROPERTIES } from "./request-constraints.js";
import { Route, type RouteDefinition } from "./route.js";
import type { UrlTarget } from "./types.js";

export type TargetBuilder = (...args: unknown[]) => UrlTarget;

/** The names whose helpers every app already has. */
const RESERVED_NAMES = ["polymorphic", "newPolymorphic", "editPolymorphic"];

const VALID_NAME = /^[a-z]\w*$/;

export function routeNameOf(words: readonly string[]): string {
  return camelize(words.filter(Boolean).join("_").replaceAll("/", "_"));
}

/** Everything that one `defineRoutes` call declares. */
export class RouteList {
  readonly routes: Route[] = [];
  readonly named = new Map<string, Route>();
  readonly direct = new Map<string, TargetBuilder>();
  readonly resolvers = new Map<string, TargetBuilder>();
  readonly concerns = new Map<string, (r: RouteMapper, options: ResourceOptions) => void>();

  /** A name that was only derived is left off when it cannot be used; one that the app chose must be usable. */
  add(definition: RouteDefinition, isNameChosen: boolean): void {
    let { name } = definition;
    if (name !== undefined && isNameChosen) this.#assertUsable(name);
    else if (name !== undefined && (!VALID_NAME.test(name) || this.#isTaken(name))) name = undefined;
    const route = new Route({ ...definition, name });
    this.routes.push(route);
    if (name !== undefined) this.named.set(name, route);
  }

  addDirect(name: string, build: TargetBuilder): void {
    this.#assertUsable(name);
    this.direct.set(name, build);
  }

  /** Runs `declare`, then refuses a constraint that none of its routes could use: a typo would leave them open. */
  checkingConstraints({ constraints }: SharedOptions, declare: () => void): void {
    const first = this.routes.length;
    declare();
    if (typeof constraints !== "object" || typeof constraints.matches === "function") return;
    const added = this.routes.slice(first);
    const known = new Set([...REQUEST_PROPERTIES, "format", ...added.flatMap((route) => route.info.segments)]);
    // The member's constraint also reaches nested routes, under their name for it.
    const isKnown = (key: string): boolean =>
      known.has(key) || [...known].some((segment) => segment.endsWith(camelize(key, "upper")));
    const unknown = added.length > 0 && Object.keys(constraints).find((key) => key !== "id" && !isKnown(key));
    if (!unknown) return;
    throw new RouteDefinitionError(
      `The constraint "${unknown}" on ${describeValue(added[0]!.info.pattern)} names no segment or request property.` +
        (didYouMean(unknown, known) || " Use a function to test anything else."),
    );
  }

  #isTaken(name: string): boolean {
    return this.named.has(name) || this.direct.has(name) || RESERVED_NAMES.includes(name);
  }

  #assertUsable(name: string): void {
    if (!VALID_NAME.test(name)) {
      throw new RouteDefinitionError(`${describeValue(name)} cannot name a route. Use letters and digits.`);
    }
    if (this.#isTaken(name)) {
      throw new RouteDefinitionError(`The route name "${name}" is already in use. Choose another with "as".`);
    }
  }
}
