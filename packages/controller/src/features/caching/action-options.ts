import { type CacheKey, type CacheTag, type Lifetime, lifetimeOf } from "@millrace/caching";
import type { UrlTarget } from "@millrace/router";
import { ArgumentError, type Duration, describeValue, didYouMean, isThenable } from "@millrace/support";
import type { ActionDefinition, ControllerDefinition } from "../../definition/definition.js";
import { type CacheConditions, throughInstance } from "./declare.js";

type Tags = CacheTag | readonly CacheTag[];

/** The options of `cachesAction`. */
export interface CachesActionOptions<C = object> extends CacheConditions<C> {
  /** How long an entry lasts. Default: until it is expired, or the store needs the room. */
  expiresIn?: Duration;
  /** For this long after `expiresIn`, visitors get the old answer while a new one is made. */
  staleWhileRevalidate?: Duration;
  /** Stands in for the request's own URL in the key: a URL, URL options, or a method's name or function that gives one. */
  cachePath?: string | Readonly<Record<string, unknown>> | ((controller: C) => UrlTarget);
  /** `false` stores the view alone, and renders the layout for each visitor. A method's name or a function may decide. */
  layout?: boolean | string | ((controller: C) => unknown);
  /** The query's keys that change the answer. Default: the whole query. */
  query?: boolean | readonly string[];
  /** A method's name or a function. It gives what the answer depends on in the visitor, which joins the key. */
  varyBy?: string | ((controller: C) => CacheKey);
  /** Says that every visitor may get the same answer, although the session, flash or cookies are read. */
  shared?: boolean;
  /** Labels for `cacheStore.expireTags`, or what gives them: a function, or a method whose name ends in `Tags`. */
  tags?: string | readonly CacheTag[] | ((controller: C) => Tags);
}

type Reader<Value> = (controller: object) => Value;

/** The options of `cachesAction`, made ready for one action. */
export interface ActionCacheRule {
  readonly lifetime: Lifetime;
  readonly query: boolean | readonly string[];
  readonly mayReadVisitor: boolean;
  readonly isLayoutConditional: boolean;
  readonly cachePath: Reader<UrlTarget | undefined>;
  readonly layout: Reader<unknown>;
  readonly varyBy: Reader<CacheKey>;
  readonly tags: Reader<Tags | undefined>;
}

const TYPES: Readonly<Record<string, readonly [pattern: RegExp, description: string]>> = {
  cachePath: [/string|object|function/, "a URL, URL options, a method's name or a function"],
  layout: [/boolean|string|function/, "true, false, a method's name or a function"],
  query: [/boolean|list/, "a list of keys, or false"],
  varyBy: [/string|function/, "a function, or a method's name"],
  shared: [/boolean/, "true or false"],
};

export const CACHES_ACTION_OPTIONS: ReadonlySet<string> = new Set([
  ...["if", "unless", "expiresIn", "staleWhileRevalidate", "tags"],
  ...Object.keys(TYPES),
]);

export function checkActionOptions(options: CachesActionOptions<never>): void {
  lifetimeOf(options, "cachesAction");
  for (const [name, value] of Object.entries(options)) {
    const type = TYPES[name];
    const kind = name === "query" && Array.isArray(value) ? "list" : typeof value;
    if (type === undefined || value === undefined || type[0].test(kind)) continue;
    throw new ArgumentError(`cachesAction's ${name} must be ${type[1]}, not ${describeValue(value)}.`);
  }
}

function readerOf<Value>(option: unknown, name: string): Reader<Value> {
  if (typeof option !== "function") return () => option as Value;
  return (controller) => {
    const value: unknown = option(controller);
    if (!isThenable(value)) return value as Value;
    throw new ArgumentError(`cachesAction's ${name} must not be async. Load its data in a before action.`);
  };
}

/** A bare word is a method's name if the class has such a member that is no action, and otherwise a path. */
function namesMethod(cachePath: string, { app, lineage, members }: ControllerDefinition): boolean {
  const isRouted = (name: string): boolean =>
    app.routes.table.some(
      ({ endpoint }) => endpoint.kind === "action" && endpoint.controller === lineage[0] && endpoint.action === name,
    );
  if (members.appNames.has(cachePath)) return !isRouted(cachePath);
  // Taken for a path, a misspelt name would give every record the first one's page.
  const isMeantAsMethod =
    /(?:Key|Path|Url|_key|_path|_url)$/.test(cachePath) ||
    (/[A-Z_]/.test(cachePath) && didYouMean(cachePath, members.appNames) !== "");
  return /^\w+$/.test(cachePath) && isMeantAsMethod;
}

export function ruleFor(options: CachesActionOptions<never>, { controller }: ActionDefinition): ActionCacheRule {
  const { members } = controller;
  const read = <Value>(name: keyof typeof options, isMethod = (_: string): boolean => true): Reader<Value> => {
    const option = options[name] ?? (name === "layout" || undefined);
    const isNamed = typeof option === "string" && isMethod(option);
    return readerOf(isNamed ? throughInstance(option, members, `cachesAction's ${name}`) : option, name);
  };
  return {
    lifetime: lifetimeOf(options, "cachesAction"),
    query: options.query ?? true,
    mayReadVisitor: options.shared === true || options.varyBy !== undefined,
    isLayoutConditional: typeof (options.layout ?? true) !== "boolean",
    cachePath: read("cachePath", (name) => namesMethod(name, controller)),
    layout: read("layout"),
    varyBy: read("varyBy"),
    tags: read("tags", (name) => /Tags?$/.test(name) && members.appNames.has(name)),
  };
}
