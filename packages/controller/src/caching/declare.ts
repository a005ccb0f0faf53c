import { ArgumentError } from "@millrace/support";
import { declareCallback, type Wrapper } from "../chain/callbacks.js";
import {
  type ActionNames,
  type Condition,
  compileFilter,
  type FilterOptions,
  toFilter,
  toList,
} from "../chain/filters.js";
import type { ControllerClass } from "../controller.js";
import type { Exchange } from "../exchange.js";
import type { Members } from "../members.js";
import { watchMembers } from "./reads.js";

export type CacheConditions<C> = Pick<FilterOptions<C>, "if" | "unless">;

/** A wrapper that is also told what its request had read of the visitor before the conditions were tested. */
export type CacheWrapper = (
  exchange: Exchange,
  next: Parameters<Wrapper>[1],
  earlierRead: string | undefined,
) => ReturnType<Wrapper>;

/** A body, or a POST that calls itself a GET, brings params that are in no key. */
export function mayBeCached({ environment, request }: Exchange): boolean {
  const { originalMethod, headers } = request;
  const hasBody = headers["transfer-encoding"] !== undefined || Boolean(request.contentLength);
  return environment.caching.isOn && (originalMethod === "GET" || originalMethod === "HEAD") && !hasBody;
}

/** Reads a named condition from the controller itself, where its use can be watched. */
function throughInstance(condition: Condition, members: Members, macro: string): Condition {
  if (typeof condition !== "string") return condition;
  if (members.getter(condition)) return (controller) => Reflect.get(controller, condition);
  members.method(condition, macro);
  return (controller) => Reflect.apply(Reflect.get(controller, condition), controller, []);
}

/** Declares a step that runs after every before action, wherever that was declared, and may answer for the action. */
export function declareCache(
  owner: ControllerClass,
  macro: string,
  actions: ActionNames,
  [options, known]: readonly [CacheConditions<never>, ReadonlySet<string>],
  build: (members: Members) => CacheWrapper,
): void {
  const conditions = toFilter(options, macro, known);
  if (actions === undefined || toList(actions).length === 0) {
    throw new ArgumentError(`${macro} needs an action's name, or a list of them.`);
  }
  for (const action of toList(actions)) {
    const compile = (members: Members): { kind: "wrapper"; run: Wrapper } => {
      const watched = (list: readonly Condition[]): Condition[] =>
        list.map((each) => throughInstance(each, members, macro));
      const applies = compileFilter(
        { ...conditions, if: watched(conditions.if), unless: watched(conditions.unless) },
        action,
        members,
      );
      const cache = build(members);
      const run: Wrapper = (exchange, next) => {
        if (applies === false || !mayBeCached(exchange)) return next();
        const earlierRead = exchange.visitor.readSince(0);
        if (applies !== true) watchMembers(exchange);
        return applies === true || applies(exchange.controller) ? cache(exchange, next, earlierRead) : next();
      };
      return { kind: "wrapper", run };
    };
    const filter = toFilter({ only: action }, macro);
    declareCallback(owner, { kind: "wrapper", identity: `${macro} ${action}`, filter, skips: [], compile });
  }
}
