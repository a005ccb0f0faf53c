import { describeValue } from "@millrace/support";
import { Markup } from "../markup/index.js";
import { active } from "./active.js";
import type { Frame } from "./frame.js";

/** Lets ready output leave. Gives a promise when the frame should not go on yet, as when the client is not reading. */
export function pause(frame: Frame): Promise<void> | undefined {
  const { render } = frame.scope;
  active.frame = undefined;
  render.scheduleTick();
  return frame.progress?.isSuspended ? render.stream?.pace(frame) : undefined;
}

/** What a template really awaits in place of `value`. */
export function wait(frame: Frame, value: unknown): unknown {
  const awaited = value instanceof Markup ? value.finished() : value;
  const paused = pause(frame);
  return paused ? Promise.all([awaited, paused]).then(([result]) => result) : awaited;
}

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof (value as AsyncIterable<unknown> | null | undefined)?.[Symbol.asyncIterator] === "function";
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}

async function* fromIterable(source: Iterable<unknown>): AsyncGenerator<unknown> {
  yield* source;
}

function iteratorOf(source: unknown): AsyncIterator<unknown> {
  if (isAsyncIterable(source)) return source[Symbol.asyncIterator]();
  if (isIterable(source)) return fromIterable(source);
  throw new TypeError(`"for await" needs an iterable or an async iterable, not ${describeValue(source)}.`);
}

/** Wraps the source of a `for await`: each step obeys backpressure, and a stopped render closes the source. */
export function guardIterable(frame: Frame, source: unknown): AsyncIterableIterator<unknown> {
  const { render } = frame.scope;
  const iterator = iteratorOf(source);
  const close = async (): Promise<void> => void (await iterator.return?.());
  const forget = render.whenStopped(() => close().catch(() => {}));
  const step = (): Promise<IteratorResult<unknown>> => {
    render.assertRunning();
    return Promise.resolve(iterator.next()).then(onStep, onError);
  };
  const onStep = (result: IteratorResult<unknown>): IteratorResult<unknown> => {
    render.assertRunning();
    if (result.done) forget();
    return result;
  };
  const onError = (error: unknown): never => {
    forget();
    throw error;
  };
  return {
    [Symbol.asyncIterator](): AsyncIterableIterator<unknown> {
      return this;
    },
    next: () => pause(frame)?.then(step) ?? step(),
    async return(): Promise<IteratorResult<unknown>> {
      active.frame = undefined;
      forget();
      if (!render.isStopped) await close();
      return { done: true, value: undefined };
    },
  };
}
