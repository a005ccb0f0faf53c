import { ArgumentError } from "@millrace/support";
import { declareCallback, type Wrapper } from "../chain/callbacks.js";
import { type ActionNames, compileFilter, type FilterOptions, toFilter, toList } from "../chain/filters.js";
import type { ControllerClass } from "../controller.js";
import type { Exchange } from "../exchange.js";
import type { Members } from "../members.js";

export type CacheConditions<C> = Pick<FilterOptions<C>, "if" | "unless">;

/** A wrapper that is also told what its request had read of the visitor before the conditions were tested. */
export type CacheWrapper = (
  exchange: Exchange,
  next: Parameters<Wrapper>[1],
  earlierRead: string | undefined,
) => ReturnType<Wrapper>;

function mayBeCached({ environment, request }: Exchange): boolean {
  return environment.caching.isOn && (request.isGet || request.isHead);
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
      const applies = compileFilter(conditions, action, members);
      const cache = build(members);
      const run: Wrapper = (exchange, next) => {
        const earlierRead = exchange.visitor.readSince(0);
        const isWanted =
          mayBeCached(exchange) && (typeof applies === "boolean" ? applies : applies(exchange.controller));
        return isWanted ? cache(exchange, next, earlierRead) : next();
      };
      return { kind: "wrapper", run };
    };
    const filter = toFilter({ only: action }, macro);
    declareCallback(owner, { kind: "wrapper", identity: `${macro} ${action}`, filter, skips: [], compile });
  }
}
