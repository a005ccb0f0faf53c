import type { ControllerClass } from "@millrace/router";
import { ArgumentError } from "@millrace/support";
import { declareCallback, type Wrapper } from "../../chain/callbacks.js";
import type { ActionDefinition } from "../../definition/definition.js";
import {
  type ActionNames,
  type Condition,
  compileFilter,
  type FilterOptions,
  toFilter,
  toList,
} from "../../definition/filters.js";
import type { Members } from "../../definition/members.js";
import type { ActionContext } from "../../request/action-context.js";

/** Says which requests use a cache. */
export type CacheConditions<C> = Pick<FilterOptions<C>, "if" | "unless">;

/** A wrapper that is also told what its request had read of the visitor before the conditions were tested. */
export type CacheWrapper = (...args: [...Parameters<Wrapper>, earlierRead: string | undefined]) => ReturnType<Wrapper>;

/** A body, or a POST that calls itself a GET, brings params that are in no key. */
export function mayBeCached({ environment, request }: ActionContext): boolean {
  const { originalMethod, hasBody } = request;
  return environment.caching.isOn && (originalMethod === "GET" || originalMethod === "HEAD") && !hasBody;
}

/**
 * A cache's condition, or a streamed layout, may be what fills a remembered `currentUser`, which the view then
 * uses without touching the session. This makes each later use of such a member count as a read again.
 */
export function watchMembers({ controller, definition, sessionState }: ActionContext): void {
  for (const name of definition.members.appNames) {
    const getter = definition.members.getter(name);
    const original = getter ?? definition.members.action(name);
    if (original === undefined || Object.hasOwn(controller, name)) continue;
    let source: string | undefined;
    const watched = (...args: unknown[]): unknown => {
      const count = sessionState.readCount;
      const result = original.apply(controller, args);
      const read = sessionState.readSince(count);
      if (read === undefined && source !== undefined) {
        sessionState.readCount++;
        sessionState.onRead?.(source);
      }
      source ??= read;
      return result;
    };
    const set = (value: unknown): boolean => Reflect.set(Object.getPrototypeOf(controller), name, value, controller);
    Object.defineProperty(
      controller,
      name,
      getter ? { get: watched, set, configurable: true } : { value: watched, configurable: true, writable: true },
    );
  }
}

/** Reads a named condition from the controller itself, where its use can be watched. */
export function throughInstance(condition: Condition, members: Members, macro: string): Condition {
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
  build: (action: ActionDefinition) => CacheWrapper,
): void {
  const conditions = toFilter(options, macro, known);
  if (actions === undefined || toList(actions).length === 0) {
    throw new ArgumentError(`${macro} needs an action's name, or a list of them.`);
  }
  for (const action of toList(actions)) {
    const compile = (members: Members, definition: ActionDefinition): { kind: "wrapper"; run: Wrapper } => {
      const watched = (list: readonly Condition[]): Condition[] =>
        list.map((each) => throughInstance(each, members, macro));
      const applies = compileFilter(
        { ...conditions, if: watched(conditions.if), unless: watched(conditions.unless) },
        definition,
      );
      const cache = build(definition);
      const run: Wrapper = (context, next) => {
        if (applies === false || !mayBeCached(context)) return next();
        const earlierRead = context.sessionState.readSince(0);
        if (applies !== true) watchMembers(context);
        return applies === true || applies(context.controller) ? cache(context, next, earlierRead) : next();
      };
      return { kind: "wrapper", run };
    };
    const filter = toFilter({ only: action }, macro);
    declareCallback(owner, { kind: "wrapper", identity: `${macro} ${action}`, filter, compile });
  }
}
