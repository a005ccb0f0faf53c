import { type Channel, channel, type TracingChannel, tracingChannel } from "node:diagnostics_channel";
import type { Frame } from "../frames/frame.js";

/** The message on the `millrace.template`, `millrace.partial` and `millrace.collection` tracing channels. */
export interface RenderTrace {
  /** Such as `posts/_post`. */
  readonly name: string;
  /** The template's file; `undefined` for a collection of records. */
  readonly file: string | undefined;
  /** Whether the template runs as a layout. */
  readonly isLayout: boolean;
  /** The controller, or the `assigns` of a render without one. */
  readonly assigns: object;
  /** Set by `end`: true when `asyncStart` and `asyncEnd` are still to come. */
  isPending?: boolean;
  /** A collection's number of items, set by the last event. */
  count?: number;
  /** What it threw, set by the `error` event. */
  error?: Error;
}

/** The message on the `millrace.flush` channel, for each chunk that a streamed page sends. */
export interface FlushTrace {
  /** The controller, or the `assigns` of a render without one. */
  readonly assigns: object;
  /** The chunk's size, before compression. */
  readonly bytes: number;
}

export const templateChannel: TracingChannel<unknown, RenderTrace> = tracingChannel("millrace.template");
export const partialChannel: TracingChannel<unknown, RenderTrace> = tracingChannel("millrace.partial");
export const collectionChannel: TracingChannel<unknown, RenderTrace> = tracingChannel("millrace.collection");
export const flushChannel: Channel = channel("millrace.flush");

export const isTraced = (traced: TracingChannel<unknown, RenderTrace>): boolean =>
  traced.start.hasSubscribers || traced.end.hasSubscribers;

/** Publishes the events of `run`, which starts `frame`. */
export function trace(
  traced: TracingChannel<unknown, RenderTrace>,
  message: RenderTrace,
  frame: Frame,
  run: () => void,
): void {
  const publishError = (error: Error | undefined): void => {
    if (error === undefined) return;
    message.error = error;
    traced.error.publish(message);
  };
  traced.start.runStores(message, () => {
    try {
      run();
      if (frame.isSettled) publishError(frame.progress?.error);
    } catch (error) {
      publishError(error as Error);
      throw error;
    } finally {
      message.isPending = !frame.isSettled && message.error === undefined;
      traced.end.publish(message);
    }
  });
  if (!message.isPending) return;
  let hasEnded = false;
  const end = (): void => {
    if (hasEnded) return;
    hasEnded = true;
    forget();
    publishError(frame.progress?.error);
    traced.asyncStart.publish(message);
    traced.asyncEnd.publish(message);
  };
  const forget = frame.scope.render.whenStopped(end);
  frame.whenSettled(end);
}
