/** One rendered broadcast. */
export interface Broadcast {
  /** Its place among all the app's broadcasts: microseconds on the hub's clock, and never the same twice. */
  readonly at: number;
  readonly stream: string;
  readonly html: string;
}

/** Hears every broadcast of the app, in order. */
export interface Listener {
  receive(broadcast: Broadcast): void;
  /** Broadcasts up to this place may have been missed. */
  missed(upTo: number): void;
}

/** Puts an app's broadcasts in one order, and carries them to each of its processes. */
export interface Hub {
  publish(stream: string, html: string): Promise<void>;
  /** Resolves once the listener has caught up. */
  ready(): Promise<void>;
  /** The place that a broadcast made now would come after. */
  now(): number;
  close(): void;
}

export const microsecondsNow = (): number => Date.now() * 1000;

/** Gives places that always grow, even if the clock goes back. */
export function placeCounter(): () => number {
  let last = 0;
  return () => {
    last = Math.max(last, microsecondsNow()) + 1;
    return last;
  };
}
