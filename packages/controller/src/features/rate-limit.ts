import type { CacheKey, CacheStore } from "@millrace/caching";
import type { ControllerClass } from "@millrace/router";
import { ArgumentError, andThen, type Duration, describeValue, toMilliseconds } from "@millrace/support";
import { head } from "../answers/head.js";
import { type Callback, declareGuard } from "../chain/callbacks.js";
import { assertNameOrFunction, FILTER_OPTIONS, type FilterOptions, toFilter } from "../definition/filters.js";

/** The options of `rateLimit`. */
export interface RateLimitOptions<C = object> extends FilterOptions<C> {
  /** How many requests may be made in each period. */
  to: number;
  /** The period, such as `"3m"`. It starts with a visitor's first request. */
  within: Duration;
  /** Whose requests are counted together. By default, those of one IP address. */
  by?: string | ((controller: C) => CacheKey | PromiseLike<CacheKey>) | undefined;
  /** Answers a request over the limit. By default it gets an empty 429. */
  with?: Callback<C> | undefined;
  /** By default, the app's cache store. */
  store?: CacheStore | undefined;
  /** Keeps two limits of one controller apart when their `to` and `within` are the same. */
  name?: string | undefined;
  /** Controllers with the same scope share a count. By default each has its own. */
  scope?: string | undefined;
}

const OPTIONS: ReadonlySet<string> = new Set([
  ...FILTER_OPTIONS,
  "to",
  "within",
  "by",
  "with",
  "store",
  "name",
  "scope",
]);

export function declareRateLimit(owner: ControllerClass, options: RateLimitOptions<never>): void {
  const filter = toFilter(options, "rateLimit", OPTIONS);
  const { to, within, by, store, name, scope } = options;
  if (!Number.isInteger(to) || to < 0) {
    throw new ArgumentError(`rateLimit's to must be a whole number of requests, not ${describeValue(to)}.`);
  }
  const period = toMilliseconds(within, "rateLimit's within");
  if (period === 0) throw new ArgumentError("rateLimit's within must be longer than zero.");
  if (by !== undefined) assertNameOrFunction(by, "rateLimit's by");
  if (options.with !== undefined) assertNameOrFunction(options.with, "rateLimit's with");

  declareGuard(owner, filter, (members) => {
    const identify = typeof by === "string" ? members.reader(by, "rateLimit") : by && members.callable(by, "rateLimit");
    const refuse = options.with && members.callable(options.with, "rateLimit");
    return (context) => {
      const { controller, environment, definition, request, response } = context;
      const counted = andThen(identify ? identify(controller) : request.ip, (identity) => {
        const key = ["rate-limit", scope ?? definition.path, name, to, period, identity];
        return (store ?? environment.caching.store).increment(key, 1, { expiresIn: within });
      });
      return andThen(counted, (count) => {
        // A store that is down counts nothing, and must not lock everyone out.
        if (count === undefined || count <= to) return;
        response.setHeader("retry-after", String(Math.ceil(period / 1000)));
        return andThen(refuse ? context.completionOf(refuse(controller)) : undefined, () => {
          if (!context.isPerformed) head(context, 429);
        });
      });
    };
  });
}
