import { type Hub, type Listener, microsecondsNow, placeCounter } from "./hub.js";

/** For an app that is one process. */
export function processHub(listener: Listener): Hub {
  const nextPlace = placeCounter();
  listener.missed(microsecondsNow());
  return {
    publish: async (stream, html) => listener.receive({ at: nextPlace(), stream, html }),
    ready: async () => {},
    now: microsecondsNow,
    close() {},
  };
}
