import type { Page } from "@millrace/view";
import type { Exchange } from "../exchange.js";

/**
 * A cache's condition, or a streamed layout, may be what fills a remembered `currentUser`, which the view then
 * uses without touching the session. This makes each later use of such a member count as a read again.
 */
export function watchMembers({ controller, plan, visitor }: Exchange): void {
  for (const name of plan.members.appNames) {
    const getter = plan.members.getter(name);
    const original = getter ?? plan.members.action(name);
    if (original === undefined || Object.hasOwn(controller, name)) continue;
    let source: string | undefined;
    const watched = (...args: unknown[]): unknown => {
      const count = visitor.readCount;
      const result = original.apply(controller, args);
      const read = visitor.readSince(count);
      if (read === undefined && source !== undefined) {
        visitor.readCount++;
        visitor.onRead?.(source);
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

/** Tells `onRead` of each read of the session, flash or cookies that could shape what is being stored. */
export class ReadWatcher {
  readonly #exchange: Exchange;
  #page: Page | undefined;
  #isStopped = false;

  constructor(exchange: Exchange, onRead: (what: string) => void) {
    this.#exchange = exchange;
    exchange.visitor.onRead = (what) => {
      if (!this.#isStopped && !this.#page?.isLayoutRunning) onRead(what);
    };
  }

  /** From now on, what the page's layout reads does not count. */
  ignoreLayout(page: Page): void {
    this.#page = page;
    if (this.#exchange.isSent) watchMembers(this.#exchange);
  }

  stop(): void {
    this.#isStopped = true;
  }
}
