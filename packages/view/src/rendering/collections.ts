import { ArgumentError, andThen, describeValue, type MaybePromise } from "@millrace/support";
import { fillContainer, openContainer } from "../frames/containers.js";
import type { Frame } from "../frames/frame.js";
import { guardIterable, isAsyncIterable, isIterable, pause } from "../frames/waiting.js";
import type { Printable } from "../markup/index.js";
import { ItemPrinter } from "./collection-items.js";
import { collectionChannel, isTraced, type RenderTrace, trace } from "./diagnostics.js";
import type { PartialCall } from "./partials.js";

const DEFAULT_CONCURRENCY = 16;

function checkedConcurrency(concurrency: number = DEFAULT_CONCURRENCY): number {
  if (concurrency >= 1 && (Number.isInteger(concurrency) || concurrency === Number.POSITIVE_INFINITY))
    return concurrency;
  throw new ArgumentError(`render's concurrency must be a whole number from 1 up, not ${describeValue(concurrency)}.`);
}

/** Feeds a collection's items to their printer, keeping at most `concurrency` of them waiting. */
class CollectionRun {
  count = 0;
  readonly #call: PartialCall;
  readonly #frame: Frame;
  readonly #printer: ItemPrinter;
  readonly #concurrency: number;
  #waiting = 0;
  #onRoom: (() => void) | undefined;

  constructor(call: PartialCall, frame: Frame) {
    this.#call = call;
    this.#frame = frame;
    this.#concurrency = checkedConcurrency(call.options.concurrency);
    this.#printer = new ItemPrinter(call, frame);
  }

  start(source: readonly unknown[] | AsyncIterable<unknown>): MaybePromise<void> {
    const isCached = Boolean(this.#call.options.cached);
    if (!Array.isArray(source)) return isCached ? this.#gather(source) : this.#printStream(source);
    this.#printer.size = source.length;
    return isCached ? this.#printCached(source) : this.#printList(source);
  }

  #printList(items: readonly unknown[]): MaybePromise<void> {
    while (this.count < items.length) {
      if (this.#waiting >= this.#concurrency) return this.#printRest([...items]);
      this.#print(items[this.count], this.count === items.length - 1);
    }
  }

  async #printRest(items: readonly unknown[]): Promise<void> {
    while (this.count < items.length) {
      await this.#room();
      await pause(this.#frame);
      this.#frame.scope.render.assertRunning();
      this.#print(items[this.count], this.count === items.length - 1);
    }
  }

  async #printStream(source: unknown): Promise<void> {
    let held: { item: unknown } | undefined;
    for await (const item of guardIterable(this.#frame, source)) {
      if (held) this.#print(held.item, false);
      held = this.#printer.needsLookahead(item) ? { item } : undefined;
      if (!held) {
        if (this.#waiting >= this.#concurrency) await this.#room();
        this.#print(item, false);
      }
      if (this.#waiting >= this.#concurrency) await this.#room();
    }
    if (held) this.#print(held.item, true);
  }

  /** One round trip to the cache needs every item first. */
  async #gather(source: unknown): Promise<void> {
    const items: unknown[] = [];
    for await (const item of guardIterable(this.#frame, source)) items.push(item);
    return this.start(items);
  }

  #printCached(items: readonly unknown[]): MaybePromise<void> {
    const { view, scope } = this.#frame;
    const digestAt = (index: number): string => this.#printer.digestOf(items[index], index, items.length);
    const cache = scope.render.host.cacheCollection?.(view, { items, cached: this.#call.options.cached, digestAt });
    return andThen(cache, (printer) => {
      scope.render.assertRunning();
      this.#printer.cache = printer;
      return this.#printList(items);
    });
  }

  #print(item: unknown, isLast: boolean): void {
    const printed = this.#printer.print(item, this.count++, isLast);
    if (printed.progress !== undefined && !printed.isSettled) this.#watch(printed);
  }

  #watch(printed: Frame): void {
    this.#waiting++;
    printed.whenSettled(() => {
      this.#waiting--;
      this.#onRoom?.();
    });
  }

  async #room(): Promise<void> {
    if (this.#waiting >= this.#concurrency) {
      await new Promise<void>((resolve) => {
        this.#onRoom = resolve;
      });
    }
    this.#frame.scope.render.assertRunning();
  }
}

function toSource(collection: unknown): readonly unknown[] | AsyncIterable<unknown> {
  if (collection === null || collection === undefined) return [];
  if (Array.isArray(collection) || isAsyncIterable(collection)) return collection;
  if (isIterable(collection)) return [...collection];
  throw new ArgumentError(
    `render's collection must be an iterable, an async iterable or a promise of one, not ${describeValue(collection)}.`,
  );
}

/** `null` when there are no items, so that `?? "Nothing yet."` works. */
export function renderCollection(call: PartialCall, collection: unknown): Printable {
  const source = toSource(collection);
  if (Array.isArray(source) && source.length === 0) return null;
  const frame = openContainer(call.caller, call.printer);
  const run = new CollectionRun(call, frame);
  const fill = (): void => void fillContainer(frame, () => run.start(source));
  if (isTraced(collectionChannel)) trace(collectionChannel, traceOf(call, run), frame, fill);
  else fill();
  return frame.result();
}

function traceOf({ partial, caller, lookup }: PartialCall, run: CollectionRun): RenderTrace {
  const template = typeof partial === "string" ? lookup.find(partial, true, caller.scope.template) : undefined;
  return {
    name: template?.name ?? "records",
    file: template?.file,
    isLayout: false,
    assigns: caller.scope.render.assigns,
    get count(): number {
      return run.count;
    },
  };
}
